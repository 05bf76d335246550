// Loaded before every test file. The servers that tests start inherit this.
process.env.BULTI_CHECK_PLANS = '1';

// Many tests lose executors on purpose.
const { log } = await import('../../dist/exec/log.js');
log.level = 'error';

// With no region and no endpoint a server refuses s3://, so a test can reach only the S3 server that it names.
for (const name of Object.keys(process.env)) if (name.startsWith('AWS_')) delete process.env[name];
process.env.AWS_EC2_METADATA_DISABLED = 'true';
