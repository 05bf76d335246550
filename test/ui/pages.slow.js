// The web UI in a real browser, against a real server. Each test goes on from where the last one stopped.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { startServer, temporaryDirectory } from '../support/server.js';
import { CHROMIUM, launchBrowser, Tab } from './browser.js';

const MARKUP = '<img src=x onerror=alert(1)><b id=planted>';
const ENDLESS = 'SELECT sum(id % 7) FROM range(1000000000000)';

(CHROMIUM ? describe : describe.skip)('the web UI in Chromium', () => {
  let dataDirectory, server, browser, tab, page;

  async function openTab() {
    tab = await Tab.open(browser, server);
    page = tab.page;
    await tab.go();
  }

  const followRun = () =>
    tab
      .section('Run')
      .getByRole('link', { name: /^Query \d+$/ })
      .click();
  const statements = () => page.locator('.statement').allTextContents();

  before(async () => {
    dataDirectory = temporaryDirectory();
    server = await startServer({ executors: 1, password: 'sécret', dataDirectory });
    browser = await launchBrowser();
    await openTab();
  });

  afterEach(() => assert.deepEqual(tab.faults.splice(0), []));

  after(async () => {
    await browser?.close();
    await server?.stop();
    rmSync(dataDirectory, { recursive: true, force: true });
  });

  it('signs in with the right password only', async () => {
    await tab.signIn('bulti', 'wrong');
    await tab.sees('password authentication failed');
    assert.equal(tab.excuse(/status of 401/), 1);
    await tab.signIn('bulti', 'sécret');
    await page.getByRole('textbox', { name: 'SQL' }).waitFor();
  });

  it('offers the sample data, runs an example, charts it and downloads it', async () => {
    await tab.click('button', 'Create the sample data');
    await page.getByRole('button', { name: /^Revenue by city/ }).click();
    const shown = await tab.gridRows();
    const client = await server.connect();
    const expected = await client.rows(await page.getByRole('textbox', { name: 'SQL' }).innerText());
    await client.end();
    assert.equal(expected.length, 12);
    assert.deepEqual(shown, expected);

    await tab.click('button', 'Chart');
    await page.getByRole('img', { name: 'revenue by city' }).waitFor();
    assert.deepEqual(
      await page.locator('.point title').allTextContents(),
      expected.map(([city, , revenue]) => `${city}: ${revenue}`),
    );
    await tab.click('button', 'Table');

    await tab.click('button', 'Download');
    const [download] = await Promise.all([page.waitForEvent('download'), tab.click('button', 'CSV')]);
    const lines = readFileSync(await download.path(), 'utf8')
      .trim()
      .split(/\r?\n/);
    assert.deepEqual(lines, ['city,region,revenue,sales', ...expected.map((row) => row.join())]);
  });

  it('follows the run to its plan and a stage, and comes back to its result', async () => {
    await followRun();
    await page.locator('.operator', { hasText: 'sample.sales' }).click();
    await tab.sees('Rows scanned100,000', page.locator('.plan-aside'));
    await page
      .locator('.plan-aside')
      .getByRole('link', { name: /^Stage/ })
      .click();
    await tab.section('Timeline').getByRole('img').waitFor();
    assert.match(await tab.section('Spread').innerText(), /Median[^]*Duration[^]*Input rows/);
    assert.match(await tab.section('Tasks').locator('tbody').innerText(), /succeeded/);
    await page.goBack();
    await page.locator('.operator[aria-pressed=true]', { hasText: 'sample.sales' }).waitFor();
    await page.goBack();
    assert.equal((await tab.gridRows()).length, 12);
  });

  it('pans and zooms a plan and a timeline, and sorts and pages tasks', async () => {
    async function drag({ x, y }, right, down) {
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(x + right, y + down, { steps: 4 });
      await page.mouse.up();
    }
    await tab.run('SELECT id % 5, count(*) FROM range(0, 6000, 1, 60) GROUP BY 1 ORDER BY 2');
    await followRun();
    const view = page.getByRole('group', { name: 'Plan graph' });
    const card = () => page.locator('.operator').first().boundingBox();
    await tab.click('button', 'Fit the whole plan');
    await view.scrollIntoViewIfNeeded();
    const fitted = await card();
    await view.focus();
    for (const key of '++++') await page.keyboard.press(key);
    await view.evaluate((element) => element.scrollTo(0, 0));
    const [zoomed, frame] = [await card(), await view.boundingBox()];
    assert.ok(zoomed.width > fitted.width * 1.4);
    await drag({ x: frame.x + frame.width - 60, y: frame.y + 120 }, 0, -80);
    assert.ok((await card()).y <= zoomed.y - 40);

    await tab.section('Stages').getByRole('link', { name: 'Stage 1' }).click();
    const tasks = tab.section('Tasks');
    await tasks.getByRole('button', { name: 'Task', exact: true }).click();
    await tasks.getByRole('button', { name: 'Next page' }).click();
    await tab.sees('26–50 of 60');
    assert.equal(await tasks.getByRole('cell').first().innerText(), '34');
    const timeline = tab.section('Timeline').getByRole('img');
    const barCount = () =>
      timeline.locator('path').evaluateAll(
        (paths) =>
          paths
            .map((path) => path.getAttribute('d'))
            .join('')
            .split('M').length - 1,
      );
    await timeline.scrollIntoViewIfNeeded();
    assert.equal(await barCount(), 60);
    const plot = await timeline.boundingBox();
    await drag({ x: plot.x + 500, y: plot.y + 40 }, 20, 0);
    await page.getByRole('button', { name: 'Zoom out', disabled: false }).waitFor();
    assert.ok((await barCount()) < 60);
    await tab.click('link', 'Editor');
  });

  it('completes keywords, functions, tables and columns', async () => {
    for (const [typed, completed] of [
      ['SELE', 'SELECT'],
      ['SELECT date_tru', 'SELECT date_trunc'],
      ['SELECT * FROM sample.prod', 'SELECT * FROM sample.products'],
      ['SELECT 1 FROM sample.sales WHERE quant', 'SELECT 1 FROM sample.sales WHERE quantity'],
      ['SELECT 1 FROM sample.stores s WHERE s.reg', 'SELECT 1 FROM sample.stores s WHERE s.region'],
    ]) {
      await tab.write(typed);
      await page
        .getByRole('option', { name: completed.split(/[ .]/).at(-1) })
        .first()
        .click();
      assert.equal(await page.getByRole('textbox', { name: 'SQL' }).innerText(), completed);
    }
    // The editor ignores keys for a moment after the list opens.
    for (const [key, text] of [
      ['Enter', 'SELE\nx'],
      ['Tab', 'SELECTx'],
    ]) {
      await tab.write('SELE');
      await page.getByRole('option').first().waitFor();
      await page.waitForTimeout(150);
      await page.keyboard.press(key);
      await page.keyboard.type('x');
      assert.equal(await page.getByRole('textbox', { name: 'SQL' }).innerText(), text);
    }
  });

  it('marks an error at its place, in a selection and after wide characters', async () => {
    await tab.write("SELECT 'not run';\nSELECT '😀😀', missing FROM range(1)");
    await page.keyboard.press('Shift+Home');
    await tab.click('button', 'Run selection');
    await tab.sees('Line 2, column 14');
    assert.equal(await page.locator('.cm-lintRange-error').innerText(), 'missing');
  });

  it('links a script to the statement that failed', async () => {
    await tab.run('SELECT 1; SELECT unknown_name', 'failed');
    await followRun();
    assert.equal(await page.locator('.sql-block pre').innerText(), 'SELECT unknown_name');
    await page.goBack();
  });

  it('keeps a session across runs and a reload, with its notices and its transaction', async () => {
    await tab.run('DROP TABLE IF EXISTS absent; CREATE TEMP VIEW scratch AS SELECT 42 AS answer');
    await tab.sees('does not exist, skipping');
    await tab.sees('scratch', page.getByRole('complementary', { name: 'Catalog' }));
    await page.reload();
    await tab.run('BEGIN; SELECT answer FROM scratch');
    assert.deepEqual(await tab.gridRows(), [['42']]);
    await tab.sees('In a transaction');
    await tab.run('SELECT 1 / 0', 'failed');
    await tab.sees('run ROLLBACK');
    await tab.click('button', 'New session');
    await page.getByText('run ROLLBACK').waitFor({ state: 'detached' });
    await tab.run('SELECT answer FROM scratch', 'failed');
  });

  it('runs nothing in place of a session that has ended', async () => {
    const client = await server.connect();
    await client.rows("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'Bulti editor'");
    await tab.run('CREATE TABLE once (id int)', 'failed');
    await tab.sees('The session has ended, and nothing was run');
    await assert.rejects(client.rows('SELECT * FROM once'), { code: '42P01' });
    await client.end();
    await tab.run('CREATE TABLE once (id int)');
    assert.ok(tab.excuse(/status of 404/) > 0);
  });

  it('shows values in their exact text, and pages through a large result', async () => {
    await tab.run(`SELECT 12.50, 9007199254740993, NULL::text, '', E'a,"b"\\nc', ARRAY[1, NULL], NULL::int`);
    assert.deepEqual(await tab.gridRows(), [['12.50', '9007199254740993', 'NULL', '', 'a,"b"↵c', '{1,NULL}', 'NULL']]);
    await tab.run('SELECT id FROM range(150000) ORDER BY id');
    await tab.sees('The result was cut after 100,000 rows');
    await page.getByRole('gridcell', { name: '3', exact: true }).click();
    await page.keyboard.press('Control+End');
    await page.getByRole('gridcell', { name: '99999', selected: true }).waitFor();
    assert.ok((await tab.gridRows()).length < 60);
  });

  it('cancels a long query, which Queries lists as running and then as cancelled', async () => {
    await tab.start(ENDLESS);
    await tab.sees(/\d of [\d,]+ tasks?/);
    await tab.click('link', 'Queries');
    await tab.click('button', 'Running');
    await page.getByRole('row').filter({ hasText: ENDLESS }).filter({ hasText: 'running' }).waitFor();
    await tab.click('link', 'Editor');
    await tab.click('button', 'Cancel');
    await tab.sees('The query was cancelled');
    await tab.go('queries?state=cancelled');
    await tab.sees(ENDLESS, page.locator('.page'));
    assert.deepEqual(await statements(), [ENDLESS]);
  });

  it("cancels another client's query from its page", async () => {
    const client = await server.connect();
    const cancelled = assert.rejects(client.rows(ENDLESS), { code: '57014' });
    await tab.go('sessions');
    await page.getByRole('row').filter({ hasText: 'active' }).getByRole('link', { name: ENDLESS }).click();
    await page.getByRole('heading', { name: /^Query \d+$/ }).waitFor();
    await tab.click('button', 'Cancel');
    await cancelled;
    await tab.sees('cancelled', page.locator('.page-title'));
    await client.end();
  });

  it('puts findings first, and hands their remedy to the editor', async () => {
    await tab.go();
    await tab.run(`SET spark.sql.autoBroadcastJoinThreshold = -1;
      SELECT max(a.id + b.id) FROM range(1500000) a JOIN range(100) b ON a.id % 100 = b.id`);
    await followRun();
    const finding = page.locator('.finding', { hasText: 'autoBroadcastJoinThreshold' });
    await finding.getByRole('button', { name: 'Show in the plan' }).click();
    await page.locator('.operator[aria-pressed=true]', { hasText: 'Missed broadcast' }).waitFor();
    assert.equal(await page.locator('.page > .card').first().getAttribute('aria-label'), 'Findings');
    await finding.getByRole('button', { name: 'Open in the editor' }).click();
    await tab.click('button', 'Run selection');
    await tab.section('Run').getByText('SET', { exact: true }).waitFor();
  });

  it('shows markup in SQL, names, values and errors as text, on every page', async () => {
    async function showsAsText(within) {
      await tab.sees(MARKUP, within);
      assert.equal(await page.locator('#planted, img[src=x]').count(), 0);
    }
    await tab.run(`SET application_name = '${MARKUP}';
      CREATE TABLE "${MARKUP}" AS SELECT '${MARKUP}' AS "${MARKUP}", 1 AS n;
      CACHE TABLE "${MARKUP}";
      SELECT * FROM "${MARKUP}"`);
    for (const role of ['columnheader', 'gridcell', 'complementary']) await showsAsText(page.getByRole(role));
    await tab.click('button', 'Chart');
    assert.equal(await page.locator('.point title').textContent(), `${MARKUP}: 1`);
    await tab.click('button', 'Table');

    await tab.run(`SELECT "${MARKUP}"::int FROM "${MARKUP}" UNION ALL SELECT id::int FROM range(100000)`, 'failed');
    await showsAsText(page.getByRole('alert'));
    await followRun();
    for (const part of ['.page > .alert', '.sql-block', '.operator']) await showsAsText(page.locator(part));
    await showsAsText(tab.section('Details'));
    await tab.section('Stages').getByRole('row').filter({ hasText: 'failed' }).getByRole('link').first().click();
    await showsAsText(tab.section('Failed attempts'));
    for (const name of ['Queries', 'Storage', 'Sessions']) {
      await tab.click('link', name);
      await page.getByRole('heading', { name, exact: true }).waitFor();
      await showsAsText(page.locator('.page table'));
    }
  });

  it('shows executors with their logs, and settings', async () => {
    await tab.click('link', 'Executors');
    await tab.click('link', 'Log');
    await tab.sees(/ driver /, page.locator('.listing'));
    await tab.click('link', 'Environment');
    await page.getByLabel('Search settings').fill('shuffle.partitions');
    await page.getByText('spark.speculation.quantile').waitFor({ state: 'detached' });
    await tab.sees('spark.sql.shuffle.partitions');
  });

  it('shows a user without the privilege only their own queries', async () => {
    await tab.go();
    await tab.run("CREATE ROLE ada LOGIN PASSWORD 'hers'; SELECT 'of the owner'");
    const ownersQuery = await tab.section('Run').getByRole('link').getAttribute('href');
    await tab.click('button', 'Sign out');
    await tab.signIn('ada', 'hers');
    await tab.sees('Write SQL here');
    await tab.run("SELECT 'of ada'");
    for (const name of ['Queries', 'Sessions']) {
      await tab.click('link', name);
      await tab.sees(`You see your own ${name.toLowerCase()} only`);
      await page.locator('.statement').first().waitFor();
      assert.deepEqual(await statements(), ["SELECT 'of ada'"]);
    }
    await tab.go(ownersQuery.slice(2));
    await page.getByRole('alert').waitFor();
    assert.doesNotMatch(await page.locator('body').textContent(), /of the owner/);
    assert.equal(tab.excuse(/status of 404/), 1);
  });

  it('finds a query from before a restart, with its plan and stages', async () => {
    await tab.close();
    await server.stop();
    server = await startServer({ executors: 1, dataDirectory });
    await openTab();
    await tab.click('link', 'Queries');
    await tab.sees('of ada');
    await page.getByLabel('Search').fill('as REVENUE');
    await page.getByText('of ada').waitFor({ state: 'detached' });
    await page.locator('.statement').last().click();
    await page.locator('.operator', { hasText: 'BroadcastHashJoin' }).waitFor();
    await tab.section('Stages').getByRole('link').first().click();
    await page.waitForURL(/#\/stages\/\d+$/);
    await page.reload();
    assert.match(await tab.section('Tasks').locator('tbody').innerText(), /succeeded/);
  });

  it("follows the system's light or dark, unless told otherwise", async () => {
    const isDark = () => page.evaluate(() => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 128);
    assert.equal(await isDark(), false);
    await page.emulateMedia({ colorScheme: 'dark' });
    assert.equal(await isDark(), true);
    await tab.click('button', 'Switch between light and dark');
    await page.reload();
    assert.equal(await isDark(), false);
  });
});
