// Effects for a component that Activity can hide. React has had it since 19.2.

import * as React from 'react';

type EffectHook = typeof React.useEffect;

// Read by name, since bundlers refuse an export that is missing.
const hasActivity = (): boolean => Reflect.has(React, 'Activity');

/**
 * An effect that stays while Suspense or Activity hides its component, and ends when it unmounts.
 * Activity ends passive effects. Before it, React never ended a hidden component's insertion effects.
 */
export const useLastingEffect: EffectHook = (effect, deps) =>
  React[hasActivity() ? 'useInsertionEffect' : 'useEffect'](effect, deps);

/**
 * An effect that also runs when Activity shows its component again, before the browser paints. It is
 * passive where there is no Activity, since React 18 warns of a layout effect on a server.
 */
export const useRevealEffect: EffectHook = (effect, deps) =>
  React[hasActivity() ? 'useLayoutEffect' : 'useEffect'](effect, deps);
