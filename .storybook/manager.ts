import { addons } from 'storybook/manager-api';

// The demos need the height. The toolbar brings the panel back, with each play function's steps.
addons.setConfig({ layout: { showPanel: false } });
