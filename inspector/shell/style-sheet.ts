import { activityStyles } from '../activity/styles.js';
import { askStyles } from '../ask/styles.js';
import { gridStyles } from '../grid/styles.js';
import { historyStyles } from '../history/styles.js';
import { queryStyles } from '../query/styles.js';
import { schemaStyles } from '../schema/styles.js';
import { uiStyles } from '../ui/styles.js';
import { themeStyles } from '../ui/theme.js';
import { shellStyles } from './styles.js';

/** A constructed sheet needs no exception from a content security policy, as a `<style>` does. */
export function styleSheetFor(document: Document): CSSStyleSheet {
  // Only the document whose window made a sheet can adopt it.
  const sheet = new document.defaultView!.CSSStyleSheet();
  sheet.replaceSync(
    themeStyles +
      uiStyles +
      shellStyles +
      schemaStyles +
      queryStyles +
      askStyles +
      gridStyles +
      activityStyles +
      historyStyles,
  );
  return sheet;
}
