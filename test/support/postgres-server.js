// A real PostgreSQL of the test's own, on loopback, where its programs are installed.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { connect, temporaryDirectory } from './server.js';
import { until } from './waiting.js';
import { freePorts } from './ports.js';

const DEBIAN = '/usr/lib/postgresql';
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
const folders = [
  ...(process.env.PATH ?? '').split(delimiter),
  ...versions.map((version) => join(DEBIAN, version, 'bin')),
];
const programs = folders.find((folder) => ['initdb', 'postgres'].every((name) => existsSync(join(folder, name))));

/** BULTI_TEST_NO_POSTGRES makes the tests run as they do without it. */
export const HAS_POSTGRES = programs !== undefined && !process.env.BULTI_TEST_NO_POSTGRES;

/** PostgreSQL refuses to run as root. */
function account() {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'])));
  return { uid, gid };
}

/** The user `tester` logs in with `password`. With `openssl` at hand, `certificate` is that of the server, for 127.0.0.1. */
export async function startPostgres(password) {
  const folder = temporaryDirectory();
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('PG')));
  const options = { ...account(), cwd: folder, env, stdio: 'ignore' };
  if (options.uid) chownSync(folder, options.uid, options.gid);
  writeFileSync(join(folder, 'password'), password);
  const setUp = '-D data -U tester -A scram-sha-256 --pwfile password -E UTF8 --no-locale --no-sync';
  execFileSync(join(programs, 'initdb'), setUp.split(' '), options);
  const selfSigned = 'req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test';
  const files = '-addext subjectAltName=IP:127.0.0.1 -keyout data/server.key -out data/server.crt';
  const hasTls = spawnSync('openssl', `${selfSigned} ${files}`.split(' '), options).status === 0;
  const [port] = await freePorts(1);
  const settings = [
    `port=${port}`,
    'listen_addresses=127.0.0.1',
    'unix_socket_directories=',
    'fsync=off',
    `ssl=${hasTls}`,
  ];
  const child = spawn(
    join(programs, 'postgres'),
    ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])],
    options,
  );
  const exited = once(child, 'exit');
  const quit = () => child.kill('SIGQUIT');
  process.on('exit', quit);
  const connectHere = () => connect(port, { user: 'tester', database: 'postgres', password });
  await until(
    () =>
      connectHere().then(
        ({ end }) => end().then(() => true),
        () => false,
      ),
    'PostgreSQL has started',
  );
  return {
    port,
    certificate: hasTls ? join(folder, 'data', 'server.crt') : undefined,
    connect: connectHere,
    async stop() {
      quit();
      await exited;
      process.off('exit', quit);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
