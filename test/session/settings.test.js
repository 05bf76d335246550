import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { formatSearchPath, parseSearchPath } from '../../dist/catalog/settings/search-path.js';
import { newRole } from '../../dist/catalog/access/roles.js';
import { SessionSettings } from '../../dist/catalog/settings/session.js';
import { configuredValues } from '../../dist/catalog/settings/values.js';
import { SETTINGS_PAGE, settingsPage } from '../../scripts/settings-page.js';

const connect = (parameters, conf = {}) =>
  new SessionSettings(configuredValues(conf), newRole(16384, 'ada'), parameters);

describe('settings', () => {
  it('are all in the manual', () => {
    assert.equal(readFileSync(SETTINGS_PAGE, 'utf8'), settingsPage(), 'run node scripts/settings-page.js');
  });

  it("come from the server's, and then from the connection's", () => {
    const settings = connect(
      { options: String.raw`-c search_path=a,\ b --statement-timeout=2s -cTIMEZONE=asia/seoul`, datestyle: 'ISO' },
      { 'SPARK.sql.shuffle.partitions': '3', statement_timeout: '1s' },
    );
    const names = ['search_path', 'statement_timeout', 'timezone', 'spark.sql.shuffle.partitions', 'DateStyle'];
    const shown = names.map((name) => settings.show(name));
    assert.deepEqual(shown, ['a, b', '2s', 'Asia/Seoul', '3', 'ISO, MDY']);
  });

  it('refuse at start-up what SET would refuse, and a made-up name on the server', () => {
    assert.throws(() => configuredValues({ 'spark.sql.shufle.partitions': '3' }), {
      message: /"spark.sql.shufle.partitions"\. The nearest name is "spark.sql.shuffle.partitions"/,
    });
    assert.throws(() => configuredValues({ 'no.such': '1' }), {
      message: 'unrecognized configuration parameter "no.such"',
    });
    assert.throws(() => connect({ client_encoding: 'LATIN1' }), { code: '22023' });
    assert.throws(() => connect({ 'spark.scheduler.mode': 'fifo' }), { code: '55P02' });
    assert.throws(() => connect({ options: '-x' }), { code: '42601' });
    assert.throws(() => connect({ constructor: '1' }), { code: '42704' });
  });

  it('report each change once, and its undoing too', () => {
    const settings = connect({});
    assert.equal(new Map(settings.takeChanged()).get('session_authorization'), 'ada');
    settings.begin();
    settings.set({ application_name: 'notebook', statement_timeout: 5 }, false);
    assert.deepEqual(settings.takeChanged(), [['application_name', 'notebook']]);
    assert.deepEqual(settings.takeChanged(), []);
    settings.end(false);
    assert.deepEqual(settings.takeChanged(), [['application_name', '']]);
  });

  it('keep any schema name in a search path', () => {
    const names = ['$user', 'plain', 'With, "quotes"', ''];
    assert.deepEqual(parseSearchPath(formatSearchPath(names)), names);
    assert.deepEqual(parseSearchPath(' A ,b'), ['a', 'b']);
    assert.deepEqual(parseSearchPath(''), []);
    for (const bad of ['a,', 'a b', '"open', ',']) assert.equal(parseSearchPath(bad), undefined, bad);
  });
});
