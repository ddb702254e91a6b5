export { exportCsv } from './export-csv.js';
export { importCsv } from './import-csv.js';
export type { ExportCsvOptions, ImportCsvOptions, ImportCsvResult } from './options.js';
