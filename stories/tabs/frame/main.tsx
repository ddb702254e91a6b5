import { createRoot } from 'react-dom/client';
import { DatabaseProvider } from 'react-live-sqlite';
import theme from '../../parts/theme.css?inline';
import { followTheme } from './follow-theme.js';
import styles from './frame.css?inline';
import { SharedRows } from './shared-rows.js';

const migrations = ['CREATE TABLE entries (id INTEGER PRIMARY KEY, writer TEXT NOT NULL)'];

const frame = window.frameElement as HTMLIFrameElement;
const page = document.body.appendChild(document.createElement('div'));
page.className = 'page frame';
followTheme(frame.closest('.page')!, page);

createRoot(page).render(
  <DatabaseProvider name={frame.dataset.database} migrations={migrations}>
    <style>{theme + styles}</style>
    <SharedRows writer={frame.title} />
  </DatabaseProvider>,
);
