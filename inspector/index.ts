'use client';

// The SQL editor and live view for a developer's page. It uses only the public entries.

export { DatabaseInspector, type DatabaseInspectorProps } from './database-inspector.js';
