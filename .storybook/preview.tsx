import type { Preview } from '@storybook/react-vite';
import { configure } from 'storybook/test';
import '../stories/theme.css';

// The first wait of a story includes starting a worker and compiling SQLite.
configure({ asyncUtilTimeout: 15_000 });

const preview: Preview = {
  parameters: {
    layout: 'fullscreen',
    // An accessibility violation fails the story's test.
    a11y: { test: 'error' },
    options: {
      storySort: {
        order: ['Todos', 'Tracker', 'Tabs', 'Virtual List', 'Import and Export', 'Hooks', 'ORMs'],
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
    (Story, { globals }) => (
      <div className="page" data-theme={globals.theme}>
        <Story />
      </div>
    ),
  ],
};

export default preview;
