import type { StorybookConfig } from '@storybook/react-vite';
import { mergeConfig } from 'vite';
import { entryAliases } from '../scripts/entries.js';

const config: StorybookConfig = {
  framework: '@storybook/react-vite',
  stories: ['../stories/**/*.stories.tsx'],
  core: { disableTelemetry: true, disableWhatsNewNotifications: true },
  viteFinal: (vite) =>
    mergeConfig(vite, {
      resolve: { alias: entryAliases },
      // Pre-bundling would part SQLite's script from its .wasm file.
      optimizeDeps: { exclude: ['@sqlite.org/sqlite-wasm'] },
    }),
};

export default config;
