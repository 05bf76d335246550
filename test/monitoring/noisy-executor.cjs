// Preloaded into every process of a server. An executor then prints, as a user's function might.
if (process.argv[2] === 'executor' && require('node:worker_threads').isMainThread) {
  for (let i = 0; i < 1200; i++) console.log(`line ${i}`);
  console.log('reading postgres://ana:hunter2@db/x');
}
