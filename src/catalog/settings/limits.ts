// What clients may ask of the server, on whichever port. These are fixed when it starts.
import { bytesSetting, durationSetting, integerSetting, MB, type SettingDefinition } from './kinds.js';

const HOUR = 3_600_000;
/** Text must fit a JavaScript string. */
const TEXT_BYTES = { min: 1024, max: 256 * MB };

const loginTime = durationSetting(60_000, 'The time that a client has to log in, or to send its HTTP headers.');

/** As in PostgreSQL, a bare number counts seconds. */
const authenticationTimeout: SettingDefinition<number> = {
  ...loginTime,
  expects: 'a time such as 5s, above 0',
  parse: (text) => loginTime.parse(/^\s*\d+\s*$/.test(text) ? `${text.trim()}s` : text) || undefined,
};

export const LIMIT_SETTINGS = {
  max_connections: integerSetting(5000, 'Sessions at one time, on all ports together.', { min: 1, max: 262_143 }),
  authentication_timeout: authenticationTimeout,
  max_message_size: bytesSetting(64 * MB, 'The largest protocol message, HTTP body or row of COPY.', TEXT_BYTES),
  max_statement_length: bytesSetting(64 * MB, 'The most bytes of SQL that are sent at once.', TEXT_BYTES),
  'hive.server2.idle.session.timeout': durationSetting(
    4 * HOUR,
    'How long an unused Thrift session is kept; 0 for ever.',
  ),
  'hive.server2.idle.operation.timeout': durationSetting(
    2 * HOUR,
    'How long an unused Thrift operation and its rows are kept; 0 for ever.',
  ),
};
