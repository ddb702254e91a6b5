// The options that the hooks take without a warning: all of TanStack's, also those that we overrule.

const SHARED = [
  'gcTime',
  'meta',
  'networkMode',
  'retry',
  'retryDelay',
  'throwOnError',
  '_defaulted',
];

export const QUERY_OPTIONS = /* @__PURE__ */ SHARED.concat([
  'behavior',
  'enabled',
  'experimental_prefetchInRender',
  'initialData',
  'initialDataUpdatedAt',
  'maxPages',
  'notifyOnChangeProps',
  'persister',
  'placeholderData',
  'queryFn',
  'queryHash',
  'queryKey',
  'queryKeyHashFn',
  'refetchInterval',
  'refetchIntervalInBackground',
  'refetchOnMount',
  'refetchOnReconnect',
  'refetchOnWindowFocus',
  'retryOnMount',
  'select',
  'staleTime',
  'structuralSharing',
  'subscribed',
  'suspense',
]);

export const PAGES_OPTIONS = /* @__PURE__ */ QUERY_OPTIONS.concat([
  'query',
  'initialPageParam',
  'getNextPageParam',
  'getPreviousPageParam',
  'getAnchorPageParam',
  'pages',
  '_type',
]);

export const MUTATION_OPTIONS = /* @__PURE__ */ SHARED.concat([
  'mutationFn',
  'mutationKey',
  'onError',
  'onMutate',
  'onSettled',
  'onSuccess',
  'scope',
]);
