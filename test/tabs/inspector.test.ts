import axe from 'axe-core';
import { readFileSync } from 'node:fs';
import { chromium, type Browser, type Locator, type Page } from 'playwright';
import { openDatabase, type DatabaseOptions } from 'react-live-sqlite/core';
import type { DatabaseInspectorProps } from 'react-live-sqlite/inspector';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { PATIENCE_MS } from '../support/patience.js';
import { leanLaunchOptions } from '../support/chromium.js';
import { isThorough } from '../support/effort.js';
import { hasOutsideFiles, readOutsideFile } from '../support/outside-files.js';
import { column, execute, open } from './support/browser.js';
import { serveSite } from './support/site.js';

const site = serveSite('inspector');
let browser: Browser;
beforeAll(async () => void (browser = await chromium.launch(leanLaunchOptions())));
afterAll(() => browser.close());

const upTo = (count: number) =>
  `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;

const MUSIC = `
  CREATE TABLE Artist (ArtistId INTEGER PRIMARY KEY, Name TEXT);
  CREATE TABLE Album (AlbumId INTEGER PRIMARY KEY, Title TEXT, ArtistId REFERENCES Artist);
  CREATE INDEX by_artist ON Album (ArtistId);
  ${upTo(30)} INSERT INTO Artist SELECT i, 'Artist ' || i FROM n;
  ${upTo(300)} INSERT INTO Album SELECT i, 'Album ' || i, 1 + (i - 1) % 30 FROM n`;

/** A tab with the inspector. Whatever it logs as an error, as a blocked style is, fails the test. */
async function inspect(options: DatabaseOptions = {}, props: DatabaseInspectorProps = {}) {
  const context = await browser.newContext();
  const errors: string[] = [];
  onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  page.on('pageerror', ({ message }) => errors.push(message));
  page.on('console', (line) => {
    // A failed open is logged on purpose, and shows in the panel.
    if (line.type() === 'error' && !line.text().includes('did not open')) errors.push(line.text());
  });
  await page.goto(site.url);
  await page.evaluate(
    ([given, shown]) => {
      globalThis.db = lib.openDatabase(given);
      showInspector(shown);
    },
    [{ storage: options.name ? 'auto' : 'memory', ...options } as DatabaseOptions, props] as const,
  );
  return page;
}

const button = (scope: Page | Locator, name: string) =>
  scope.getByRole('button', { name, exact: true });
const cell = (page: Page, name: string) => page.getByRole('gridcell', { name, exact: true });
const textsOf = (locator: Locator) => expect.poll(() => locator.allTextContents());

async function write(page: Page, sql: string) {
  await page.getByRole('textbox').click();
  await page.keyboard.press('ControlOrMeta+A');
  await page.keyboard.insertText(sql);
}

async function run(page: Page, sql: string) {
  await write(page, sql);
  await page.keyboard.press('Control+Enter');
}

async function pickFile(page: Page, opener: string, name: string, buffer: Buffer) {
  const choosing = page.waitForEvent('filechooser');
  await button(page, opener).click();
  await (await choosing).setFiles({ name, buffer, mimeType: 'application/octet-stream' });
}

async function download(page: Page, opener: string) {
  const downloading = page.waitForEvent('download');
  await button(page, opener).click();
  const file = await downloading;
  return { name: file.suggestedFilename(), bytes: readFileSync(await file.path()) };
}

/**
 * CodeMirror stops parsing after 20 ms by the clock, and then has no completions for that key. On a
 * busy machine, a page can go without a core for that long.
 */
function stopClockWhileScriptsRun(page: Page) {
  return page.evaluate(() => {
    const readClock = Date.now;
    let now: number | undefined;
    Date.now = () => {
      if (now === undefined) queueMicrotask(() => (now = undefined));
      return (now ??= readClock());
    };
  });
}

async function generatedFile() {
  const source = openDatabase({ storage: 'memory' });
  await source.executeScript(MUSIC);
  const bytes = await (await source.export()).arrayBuffer();
  await source.close();
  return Buffer.from(bytes);
}

async function openJoinFollowAndSave(file: Buffer, firstRow: string[]) {
  const page = await inspect({ name: 'music' });
  await pickFile(page, 'Open', 'music.sqlite', file);
  const question = page.getByRole('dialog', { name: 'Replace the database?' });
  await question.waitFor();
  expect(await page.evaluate(() => db.schema())).toEqual([]);
  await button(question, 'Replace').click();
  await button(page, 'Album').waitFor();

  await page.getByRole('textbox').click();
  await page.keyboard.type('SELECT * FROM Album a JOIN Artist\nb ON a.ArtistId = b.ArtistId ');
  await page.keyboard.type('WHERE AlbumId = 1;');
  await page.keyboard.press('Control+Enter');
  const names = ['AlbumId', 'Title', 'ArtistId', 'ArtistId', 'Name'];
  await textsOf(page.getByRole('columnheader')).toEqual(names);
  await textsOf(page.getByRole('gridcell')).toEqual(firstRow);

  const other = await page.context().newPage();
  await other.goto(site.url);
  await open(other, { name: 'music' });
  await execute(other, `UPDATE Artist SET Name = 'Renamed' WHERE ArtistId = 1`);
  await cell(page, 'Renamed').waitFor();

  const saved = await download(page, 'Save');
  const copy = openDatabase({ storage: 'memory', seed: () => saved.bytes });
  onTestFinished(() => copy.close());
  expect(saved.name).toBe('database.sqlite');
  expect(await copy.queryOne('SELECT Name FROM Artist')).toEqual({ Name: 'Renamed' });
}

test("it opens a file, runs a join, follows another tab's write and saves the file", async () => {
  await openJoinFollowAndSave(await generatedFile(), ['1', 'Album 1', '1', '1', 'Artist 1']);
});

test.runIf(isThorough && hasOutsideFiles)('it does the same with Chinook', async () => {
  const firstRow = ['1', 'For Those About To Rock We Salute You', '1', '1', 'AC/DC'];
  await openJoinFollowAndSave(readOutsideFile('data/chinook.sqlite'), firstRow);
});

test('the editor completes, comments, runs a selection, marks errors and recalls', async () => {
  const page = await inspect({ migrations: [MUSIC, 'CREATE TABLE "Order" (id)'] });
  await stopClockWhileScriptsRun(page);
  const { keyboard } = page;
  const lines = page.locator('.cm-line');
  // While new completions are looked up, the last ones stay on show, and take no click.
  const list = page.locator('.cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)');
  await button(page, 'Album').waitFor();

  await write(page, 'SELECT * FROM ');
  await keyboard.type('Ord');
  await list.getByRole('option', { name: /^Order/ }).click();
  await textsOf(lines).toEqual(['SELECT * FROM "Order"']);

  await write(page, 'SELECT * FROM ');
  await keyboard.type('Alb');
  await list.getByRole('option', { name: /^Album/ }).waitFor();
  await keyboard.press('Enter');
  await textsOf(lines).toEqual(['SELECT * FROM Alb', '']);
  await keyboard.type('JOIN Artist a ON a.Na');
  await list.getByRole('option', { name: /^Name/ }).click();
  await keyboard.press('ControlOrMeta+/');
  await textsOf(lines).toEqual(['SELECT * FROM Alb', '-- JOIN Artist a ON a.Name']);

  await write(page, `DROP TABLE Album;\nSELECT 'é😀', nope FROM Artist`);
  await keyboard.press('Shift+Home');
  await keyboard.press('Control+Enter');
  await page.getByRole('alert').getByText('no such column: nope').waitFor();
  await textsOf(page.locator('.cm-lintRange-error')).toEqual(['nope']);
  await run(page, 'SELECT count(*) FROM Album');
  await cell(page, '300').waitFor();
  expect(await page.locator('.cm-lintRange-error').count()).toBe(0);

  await keyboard.press('Tab');
  await button(page, 'Run').and(page.locator(':focus')).waitFor();
  await button(page, 'History').click();
  await page.getByRole('dialog').getByText('nope').click();
  await textsOf(lines).toEqual([`SELECT 'é😀', nope FROM Artist`]);
  await page.getByRole('textbox').and(page.locator(':focus')).waitFor();
});

test('an endless query is cancelled, and a million rows are paged, sorted and live', async () => {
  const page = await inspect({ statementTimeoutMs: Infinity });
  await page.getByText('No tables yet').waitFor();
  await run(page, 'WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT * FROM n');
  await button(page, 'Cancel').click();
  await page.getByText('Cancelled').waitFor();

  await run(page, `CREATE TABLE big AS ${upTo(1e6)} SELECT i FROM n; SELECT i FROM big`);
  await page.getByText('1,000,000 rows').waitFor();
  const grid = page.getByRole('grid');
  await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight));
  await cell(page, '1000000').waitFor();
  const [box, last] = [await grid.boundingBox(), await cell(page, '1000000').boundingBox()];
  expect(Math.abs(last!.y + last!.height - (box!.y + box!.height))).toBeLessThan(3);
  expect(await page.getByRole('row').count()).toBeLessThan(60);

  await execute(page, 'INSERT INTO big VALUES (-7)');
  await page.getByText('1,000,001 rows').waitFor();
  await grid.press('Control+End');
  await cell(page, '-7').waitFor();
  await page.getByRole('columnheader').click();
  await expect
    .poll(async () => (await page.getByRole('gridcell').allTextContents()).slice(0, 2))
    .toEqual(['-7', '1']);
});

test('values are told apart, shown only as text, and seen whole', async () => {
  const page = await inspect();
  const html = '<img src=x onerror=alert(1)>';
  await run(
    page,
    `SELECT NULL, 'NULL', '', x'00ff', 9007199254740993, '${html}', printf('%.*c', 60000, 'a') || 'z'`,
  );
  await textsOf(page.getByRole('gridcell')).toEqual([
    ...['NULL', "'NULL'", "''", "x'00ff' 2 B", '9007199254740993', html],
    `${'a'.repeat(256)}…`,
  ]);
  expect(await page.locator('img').count()).toBe(0);
  await page.getByRole('grid').press('Control+End');
  await page.keyboard.press('Enter');
  await button(page, 'Show more').click();
  await textsOf(page.getByRole('group', { name: 'Value' })).toEqual([`${'a'.repeat(60_000)}z`]);
  await page.keyboard.press('Escape');

  await run(page, 'SELECT randomblob(300)');
  await page.getByRole('gridcell', { name: /300 B$/ }).dblclick();
  await page.getByRole('alert').getByText('another value').waitFor();
  await page.keyboard.press('Escape');

  await run(page, `SELECT ${Array.from({ length: 1500 }, (_, index) => index + 1)}`);
  await page.getByRole('grid').press('Control+End');
  await cell(page, '1500').waitFor();
  expect(await page.getByRole('gridcell').count()).toBeLessThan(60);
});

test('CSV goes in and out, and a result follows its table to new columns', async () => {
  const page = await inspect();
  await pickFile(page, 'Import CSV', 'pets.csv', Buffer.from('name,legs\nRex,4\nPolly,2\n'));
  await page.getByRole('combobox', { name: 'Table' }).fill('../pets');
  await page.keyboard.press('Enter');
  await button(page, '../pets').click();
  await cell(page, 'Polly').waitFor();
  await execute(page, 'ALTER TABLE "../pets" ADD age DEFAULT 9');
  await textsOf(page.getByRole('gridcell')).toEqual(['Rex', '4', '9', 'Polly', '2', '9']);

  await page.getByRole('columnheader', { name: 'legs' }).click();
  const { name, bytes } = await download(page, 'Export CSV');
  expect(name).toBe('pets.csv');
  expect(bytes.toString().replaceAll('"', '')).toMatch(/name,legs,age\s+Polly,2,9\s+Rex,4,9/);
});

test('a file on its way in shows a bar, and cancelling it changes nothing', async () => {
  const page = await inspect({ migrations: [MUSIC] });
  await button(page, 'Album').waitFor();
  // An open transaction keeps the import waiting.
  const end = await page.evaluateHandle(
    () =>
      new Promise<() => void>((begun) => {
        void db.transaction(() => new Promise<void>((ended) => begun(ended)), {
          timeoutMs: Infinity,
        });
      }),
  );
  await pickFile(page, 'Open', 'other.sql', Buffer.from('CREATE TABLE other (a);'));
  await button(page, 'Replace').click();
  await page.getByRole('progressbar', { name: 'Opening other.sql' }).waitFor();
  await button(page, 'Cancel').click();
  await end.evaluate((endTransaction) => endTransaction());
  await page.getByText('Cancelled. Nothing was changed.').waitFor();
  expect(await column(page, 'SELECT count(*) FROM Album')).toEqual([300]);
});

test('it says which live queries are kept up, and why the others are not', async () => {
  const sales = `CREATE TABLE sales (cents INTEGER); ${upTo(20_000)} INSERT INTO sales SELECT i FROM n`;
  const page = await inspect({ migrations: [sales] });
  await page.getByRole('tab', { name: 'Live queries' }).click();
  await page.evaluate(async () => {
    db.watch('SELECT sum(cents) FROM sales', () => {});
    db.watch('SELECT count(DISTINCT cents) FROM sales', () => {});
    await db.execute('INSERT INTO sales VALUES (0)');
  });
  await textsOf(page.getByRole('table').getByRole('paragraph')).toEqual([
    'kept up Followed 1 commit without a rerun. ',
    expect.stringMatching(/^rerun .*DISTINCT/),
  ]);

  await page.getByRole('tab', { name: 'Commits' }).click();
  await page.getByText('1 query ran, 1 kept up').waitFor();
  await page
    .getByRole('listitem')
    .getByText(/^kept up in .* ms$/)
    .waitFor();
});

test("it lists the application's live queries and commits, and nothing while closed", async () => {
  const page = await inspect({ migrations: [MUSIC] }, { floating: true });
  const liveQueries = () => page.evaluate(async () => (await db.stats()).liveQueries);
  const launcher = button(page, 'Open database inspector');
  await launcher.waitFor();
  expect(await liveQueries()).toBe(0);

  await page.evaluate(() => void db.watch('SELECT max(Name) FROM Artist', () => {}));
  await launcher.click();
  await button(page, 'Artist').click();
  await cell(page, 'Artist 1').waitFor();
  await page.getByRole('tab', { name: 'Live queries' }).click();
  await textsOf(page.getByRole('table').locator('code')).toEqual(['SELECT max(Name) FROM Artist']);
  await page.getByText('full scan of Artist').waitFor();

  await page.evaluate(async () => {
    for (let n = 0; n < 120; n++) await db.execute(`INSERT INTO Artist (Name) VALUES ('Z')`);
  });
  await page.getByRole('tab', { name: 'Live queries' }).press('ArrowRight');
  await page.getByText('120 commits').waitFor();
  expect(await page.getByText('1 query ran').count()).toBe(100);

  await page.keyboard.press('ArrowRight');
  const size = page.getByRole('group', { name: 'Database size' });
  await size.getByText(/KiB/).waitFor();
  await execute(page, 'INSERT INTO Album (Title) VALUES (zeroblob(2000000))');
  await size.getByText(/MiB/).waitFor();

  await page.keyboard.press('Escape');
  await expect.poll(liveQueries).toBe(1);
  await page.keyboard.press('Enter');
  await textsOf(page.getByRole('textbox')).toEqual(['SELECT * FROM "Artist"']);
});

test('it rescues a database that has failed', async () => {
  const migration = 'INSERT INTO Artist (Name) VALUES (1)';
  const page = await inspect({ name: 'broken', migrations: [migration] });
  await page.getByRole('alert').getByText('MIGRATION_FAILED').waitFor();
  await pickFile(page, 'Open', 'music.sqlite', await generatedFile());
  await button(page, 'Replace').click();
  await button(page, 'Artist').click();
  await page.getByText('31 rows').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
  expect(await column(page, 'PRAGMA user_version')).toEqual([1]);
});

async function reset(page: Page) {
  await button(page, 'Reset').click();
  await button(page, 'Delete and reset').click();
  await page.getByText('The database was reset.').waitFor();
}

test.each([undefined, 'music'])('Reset asks, and starts anew (name: %s)', async (name) => {
  const page = await inspect({ name, migrations: [MUSIC] });
  await execute(page, 'CREATE TABLE extra (x)');
  await execute(page, "INSERT INTO Artist (Name) VALUES ('new')");
  await button(page, 'Artist').click();
  await page.getByText('31 rows').waitFor();
  await button(page, 'Reset').click();
  await button(page, 'Cancel').click();
  expect(await column(page, 'SELECT count(*) FROM Artist')).toEqual([31]);

  await reset(page);
  await page.getByText('30 rows').waitFor();
  await button(page, 'extra').waitFor({ state: 'detached' });
  expect(await column(page, 'PRAGMA user_version')).toEqual([1]);
});

test('Reset mends a database from another branch', async () => {
  const page = await inspect({
    name: 'branch',
    migrations: ['CREATE TABLE a (x)', 'DROP TABLE a'],
  });
  await page.evaluate(async (migration) => {
    await db.ready;
    await db.close();
    globalThis.db = lib.openDatabase({ name: 'branch', migrations: [migration] });
    showInspector({});
  }, MUSIC);
  await page.getByRole('alert').getByText('DATABASE_TOO_NEW').waitFor();
  await reset(page);
  await button(page, 'Artist').click();
  await page.getByText('30 rows').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
});

test('Reset plants the seed again', async () => {
  const page = await inspect();
  await page.evaluate((dump) => {
    globalThis.db = lib.openDatabase({ storage: 'memory', seed: () => new Blob([dump]) });
    showInspector({});
  }, `${MUSIC};`);
  await execute(page, 'DELETE FROM Album');
  await reset(page);
  expect(await column(page, 'SELECT count(*) FROM Album')).toEqual([300]);
});

test('it fits any parent, and styles leak neither out nor in', async () => {
  const page = await inspect({ migrations: [MUSIC] });
  await button(page, 'Album').click();
  await cell(page, 'Album 1').waitFor();
  const parents = {
    'height: 400px': 400,
    'display: flex': 560,
    'display: flex; flex-direction: column': 560,
    'display: grid; place-items: center': 560,
    'position: absolute': 560,
    'display: block': 560,
  };
  for (const [css, height] of Object.entries(parents)) {
    await page.locator('main').evaluate((main, text) => (main.style.cssText = text), css);
    const panel = await page.getByRole('region').boundingBox();
    const grid = await page.getByRole('grid').boundingBox();
    expect([css, panel!.height, panel!.width >= 960]).toEqual([css, height, true]);
    expect(grid!.height).toBeLessThan(height);
  }

  const looks = () =>
    page.locator('.panel, .cm-line, .button, [role=columnheader]').evaluateAll((elements) =>
      elements.map((element) => {
        const { font, color, letterSpacing, textTransform, direction, height } =
          getComputedStyle(element);
        return [font, color, letterSpacing, textTransform, direction, height].join();
      }),
    );
  const before = await looks();
  const sheets = await page.evaluate(() => {
    const count = document.styleSheets.length + document.adoptedStyleSheets.length;
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(`*, .button { font: italic 40px/3 serif !important; color: red !important;
      letter-spacing: 4px; text-transform: uppercase; direction: rtl; --text: red !important }`);
    document.adoptedStyleSheets = [sheet];
    return count;
  });
  expect(sheets).toBe(0);
  expect(await looks()).toEqual(before);
});

test.each(['light', 'dark'] as const)('axe finds nothing in any view, in %s', async (theme) => {
  const page = await inspect({ migrations: [MUSIC] }, { theme });
  await page.evaluate(axe.source);
  const check = async (shown: Locator) => {
    await shown.first().waitFor();
    const found = await page.evaluate(async () => {
      const { axe: inPage } = globalThis as unknown as { axe: typeof axe };
      const { violations } = await inPage.run('main', { resultTypes: ['violations'] });
      return violations.map(({ id, nodes }) => `${id}: ${nodes[0]!.html}`);
    });
    expect(found).toEqual([]);
  };

  await page.evaluate(() => void db.watch('SELECT max(Name) FROM Artist', () => {}));
  await button(page, 'Structure of Album').click();
  await run(page, `SELECT *, NULL, '', x'00', 1 << 60 FROM Artist LIMIT 2 -- all kinds`);
  await check(cell(page, 'Artist 1'));
  await button(page, 'Explain').click();
  await check(page.getByText('SCAN Artist'));
  await run(page, 'SELECT nope');
  await check(page.getByRole('alert'));
  await execute(page, `INSERT INTO Artist (Name) VALUES ('Z')`);
  const views = { 'Live queries': 'full scan of', Commits: 'changed', Storage: 'Leader' };
  for (const [name, text] of Object.entries(views)) {
    await page.getByRole('tab', { name }).click();
    await check(page.getByRole('tabpanel').getByText(text));
  }
  await pickFile(page, 'Open', 'music.sqlite', Buffer.from(''));
  await check(page.getByRole('dialog'));
});
