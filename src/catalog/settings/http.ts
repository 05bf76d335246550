// What HTTP clients may leave with the server between their requests. These are fixed when it starts.
import { bytesSetting, positiveDurationSetting as lifetime } from './kinds.js';

const GB = 2 ** 30;
const MINUTE = 60_000;

export const HTTP_SETTINGS = {
  'spark.driver.maxResultSize': bytesSetting(GB, 'The most that one asynchronous HTTP query may hold; 0 for no limit.'),
  http_max_held_size: bytesSetting(4 * GB, 'The most that all asynchronous HTTP queries may hold together.'),
  http_max_upload_size: bytesSetting(GB, 'The largest file that may be uploaded into a table.'),
  http_body_timeout: lifetime(2 * MINUTE, 'The time that a client has to send a whole HTTP request.'),
  http_result_timeout: lifetime(10 * MINUTE, 'An asynchronous HTTP query that has ended is kept this long unused.'),
  http_session_timeout: lifetime(60 * MINUTE, 'An HTTP session that is unused for this long is closed.'),
  http_token_lifetime: lifetime(720 * MINUTE, 'How long a bearer token lasts.'),
};
