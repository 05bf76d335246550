// A web server's log: one wide table, in which a few users and pages are far more common than the rest.
import { below, oneOf } from './generate.js';

const HITS_AT_SCALE_1 = 20_000_000;
const SECONDS = 30 * 86_400;
const words = (text) => text.split(' ');
const SECTIONS = words('news sport shop video search account help blog forum maps mail music games travel jobs cars');
const TERMS = words(
  'red cheap best winter garden phone recipe train hotel review used manual free weather ticket piano camera bread ' +
    'river lamp school rental tennis coffee',
);
const COUNTRIES = words('US DE KR JP BR IN FR GB CA MX ID TR IT ES PL NL SE VN NG AU');
const SYSTEMS = [
  'Windows NT 10.0; Win64; x64',
  'Macintosh; Intel Mac OS X',
  'X11; Linux x86_64',
  'Android 14',
  'iPhone',
];
const EVENTS = ['request served', 'cache miss', 'cache hit', 'upstream timeout', 'token refreshed', 'Retry scheduled'];

/** Below `count`, and mostly small. */
const skewed = (count, salt) => `floor(pow(${below(1_000_000_000, salt)} / 1e9, 4) * ${count})::int`;

export function logTable(scale) {
  const hits = Math.ceil(HITS_AT_SCALE_1 * scale);
  const [users, pages] = [5, 4].map((hitsEach) => Math.ceil(hits / hitsEach));
  const octets = [24, 16, 8, 0].map((shift) => `(hash(visitor) >> ${shift}) % 256`);
  const terms = [1, 2, 3, 4].map((place) => oneOf(TERMS, `term${place}`));
  return {
    hits: `SELECT i AS hit_id, TIMESTAMP '2025-03-01' + to_seconds(i * ${SECONDS} // ${hits}) AS hit_at,
        DATE '2025-03-01' + (i * 30 // ${hits})::int AS hit_on,
        (hash(visitor || 'user') >> 1)::bigint AS user_id,
        printf('%016x', hash(visitor || '-' || i // 500000)) AS session_id, concat_ws('.', ${octets}) AS client_ip,
        ${oneOf(COUNTRIES, 'country', 'visitor')} AS country, ${below(3000, 'region', 'visitor')} AS region_id,
        'Mozilla/5.0 (' || ${oneOf(SYSTEMS, 'system', 'visitor')} || ') Browser/' || ${below(120, 'version', 'visitor')}
          AS user_agent,
        ${below(3, 'mobile', 'visitor')} = 0 AS is_mobile, (320 + 16 * ${below(120, 'width', 'visitor')})::smallint AS width,
        ${oneOf(words('GET GET GET GET GET POST POST PUT DELETE'), 'method')} AS method,
        'https://site' || ${below(2000, 'site', 'page')} || '.example/' || ${oneOf(SECTIONS, 'section', 'page')} || '/'
          || ${oneOf(TERMS, 'topic', 'page')} || '?id=' || page AS url,
        CASE WHEN ${below(4, 'direct')} > 0 THEN 'https://' || ${oneOf(['www.', ''], 'www')} || 'from'
          || ${skewed(50_000, 'referrer')} || '.example/' || ${oneOf(SECTIONS, 'from')} END AS referrer,
        CASE WHEN ${below(8, 'searched')} = 0 THEN concat_ws(' ', ${terms}) ELSE '' END AS search_phrase,
        [200, 200, 200, 200, 200, 200, 200, 204, 301, 304, 404, 500][1 + ${below(12, 'status')}]::smallint AS status,
        ${skewed(5_000_000, 'bytes')}::bigint AS bytes_sent, ${skewed(300_000, 'latency')} / 100 AS latency_ms,
        'node-' || ${below(64, 'server')} AS server, ${oneOf(words('info info info info debug warn error'), 'level')} AS level,
        ${oneOf(EVENTS, 'event')} || ' after ' || ${skewed(9000, 'after')} || ' ms on shard ' || ${below(512, 'shard')}
          AS message
      FROM (SELECT i, ${skewed(users, 'visitor')} AS visitor, ${skewed(pages, 'page')} AS page FROM range(${hits}) t(i))`,
  };
}
