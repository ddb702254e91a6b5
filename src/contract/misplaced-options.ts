const HOOK_OPTION =
  /^(enabled|select|schema|meta|gcTime|throttleMs|staleTime|retry|(initial|placeholder)Data|throwOnError|notifyOnChangeProps|refetch[A-Z]\w+)$/;

/** What to say if `names`, parameters that their statement does not have, are a hook's options. */
export function misplacedOptionsMessage(names: string[]): string | undefined {
  const options = names.filter((name) => HOOK_OPTION.test(name)).join(', ');
  if (!options) return undefined;
  return (
    `Options were passed as parameters: the statement has no parameter named ${options}. ` +
    'After SQL text come its parameters, and then the options, as in useQuery(text, [], options).'
  );
}
