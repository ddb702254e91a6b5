import type { Preview } from '@storybook/react-vite';
import { configure } from 'storybook/test';
import { ShowSource } from '../stories/source/show-source.js';
import '../stories/parts/theme.css';
import { PATIENCE_MS } from '../test/support/patience.js';
import { checkDarkTheme } from './check-dark-theme.js';

// The first wait of a story includes starting a worker and compiling SQLite.
configure({ asyncUtilTimeout: PATIENCE_MS });

const preview: Preview = {
  parameters: {
    layout: 'fullscreen',
    // An accessibility violation fails the story's test.
    a11y: { test: 'error' },
    options: {
      storySort: {
        order: [
          'Introduction',
          'Todos',
          'Issue Tracker',
          'Sync',
          'Inspector',
          'Search',
          'Hybrid Search',
          'Ask',
          'Dashboard',
          'Tracker',
          'Tabs',
          'Virtual List',
          'Totals',
          'Import and Export',
          'Two Devices',
          'Encryption',
          'Hooks',
          'ORMs',
        ],
      },
    },
  },
  globalTypes: {
    theme: {
      description: 'Colour scheme',
      toolbar: {
        icon: 'mirror',
        dynamicTitle: true,
        items: [
          { value: 'system', title: 'System theme' },
          { value: 'light', title: 'Light' },
          { value: 'dark', title: 'Dark' },
        ],
      },
    },
  },
  initialGlobals: { theme: 'system' },
  decorators: [
    (Story, { globals, title }) => (
      <div className="page" data-theme={globals.theme}>
        <ShowSource title={title} />
        <Story />
      </div>
    ),
  ],
  async afterEach({ canvasElement }) {
    // Only in the tests: a visitor would see the page flash.
    if (import.meta.env.VITEST_STORYBOOK) await checkDarkTheme(canvasElement);
  },
};

export default preview;
