import { chromiumLaunchOptions } from '../../scripts/chromium.js';

const UNUSED_FEATURES = [
  // Each window would render the address bar's popups, which costs as much as the launch itself.
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  // A process that is started in case another tab opens.
  'SpareRendererForSitePerProcess',
  // Chromium reads only the last such list, so the rest repeats Playwright's own.
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'SuppressFullscreenFromUnfocusedView',
  'TcpPortRandomizationWin',
  'ThirdPartyStoragePartitioning',
];

/** Launches Chromium without what no test looks at. The tests launch it about a hundred times. */
export function leanLaunchOptions() {
  const options = chromiumLaunchOptions();
  // No page uses WebGL, which the software rasterizer is loaded for.
  const unused = ['--disable-software-rasterizer', `--disable-features=${UNUSED_FEATURES.join()}`];
  return { ...options, args: [...options.args, ...unused] };
}
