import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** A self-signed certificate for 127.0.0.1, with the flags that give it to a server. */
export function makeCertificate(directory) {
  const [certPath, keyPath] = [join(directory, 'cert.pem'), join(directory, 'key.pem')];
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', keyPath];
  const subject = ['-subj', '/CN=bulti', '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'];
  execFileSync('openssl', ['req', '-x509', '-sha384', ...key, ...subject, '-days', '1', '-out', certPath], {
    stdio: 'pipe',
  });
  return { certPath, keyPath, ca: readFileSync(certPath), flags: ['--tls-cert', certPath, '--tls-key', keyPath] };
}
