// The one HTML page. Its addresses are relative, so that it also works under a proxy's prefix.
import { randomBytes } from 'node:crypto';
import type { FastifyReply } from 'fastify';

/** The editor writes a style sheet of its own, which the nonce lets in. Scripts get no such way. */
const policy = (nonce: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');

const markup = (nonce: string, needsPassword: boolean): string => `<!doctype html>
<html lang="en" data-needs-password="${needsPassword}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Bulti</title>
<link rel="icon" href="ui/icon.svg">
<link rel="stylesheet" href="ui/app.css" nonce="${nonce}">
<script type="module" src="ui/app.js"></script>
</head>
<body><noscript>These pages need JavaScript. Programs send queries by POST /v1/query.</noscript></body>
</html>
`;

export function sendPage(reply: FastifyReply, needsPassword: boolean): FastifyReply {
  const nonce = randomBytes(16).toString('base64');
  return reply
    .type('text/html; charset=utf-8')
    .header('content-security-policy', policy(nonce))
    .header('cache-control', 'no-store')
    .send(markup(nonce, needsPassword));
}
