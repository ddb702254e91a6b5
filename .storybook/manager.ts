import { GLOBALS_UPDATED } from 'storybook/internal/core-events';
import { addons } from 'storybook/manager-api';
import { create, getPreferredColorScheme } from 'storybook/theming';

function themeFor(choice: unknown) {
  const base = choice === 'light' || choice === 'dark' ? choice : getPreferredColorScheme();
  return create({ base, brandTitle: 'react-live-sqlite', brandUrl: './', brandTarget: '_self' });
}

addons.setConfig({
  theme: themeFor('system'),
  // The demos need the height. The toolbar brings the panel back, with each play function's steps.
  layout: { showPanel: false },
  // As roots, Hooks and ORMs would be unfolded and push the demos out of sight.
  sidebar: { showRoots: false },
});

// The toolbar's theme is the story's, and Storybook around it should not stay in the other.
addons.register('follow-theme', (api) => {
  api.on(GLOBALS_UPDATED, ({ globals }) => api.setOptions({ theme: themeFor(globals.theme) }));
});
