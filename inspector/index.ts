'use client';

export { DatabaseInspector, type DatabaseInspectorProps } from './database-inspector.js';
