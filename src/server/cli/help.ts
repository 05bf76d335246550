const DATABASE_FLAGS = `\
  --data-dir DIR           where tables and the catalog are kept (./bulti-data)
  --master MASTER          who starts executors: local, k8s://URL or slurm (local)
  --executors N            how many it starts (one per CPU, at most 4; on a cluster, 2)
  --executor-cores N       tasks that each runs at once (the CPUs, shared out; on a cluster, 1)
  --executor-memory SIZE   the memory of each (2g)
  --conf NAME=VALUE        a setting; may be repeated
  --properties-file FILE   settings, one to a line; --conf wins over them
  --log-level LEVEL        debug, info, warn, error or off (warn for serve, error for sql)
  --sample                 create the sample schema if it is not there`;

export const OVERVIEW = `\
Bulti is a Spark SQL server that PostgreSQL's clients connect to.

  bulti serve      start the server
  bulti sql        run statements, or open a shell
  bulti executor   add an executor to a server
  bulti --version

"bulti COMMAND --help" lists a command's flags.`;

export const COMMAND_HELP = {
  serve: `\
Usage: bulti serve [FLAGS]

  --host ADDRESS           the address to listen on (127.0.0.1)
  --port N                 PostgreSQL's protocol (15432; 0 picks a free port)
  --http-port N            HTTP (4040; 0 picks a free port)
  --thrift-port N          HiveServer2's protocol (10000, or a free port if that is taken)
  --tls-cert FILE          a certificate, in PEM form, for TLS on every port
  --tls-key FILE           its private key
${DATABASE_FLAGS}

BULTI_PASSWORD sets the password of the user "bulti". An address beyond loopback needs one.`,

  sql: `\
Usage: bulti sql [-e SQL | -f FILE] [FLAGS]

With neither -e nor -f it reads standard input, which on a terminal is a shell.

  -e, --execute SQL        run these statements
  -f, --file FILE          run the statements in this file
  --format FORMAT          table, csv or json (table)
  --url URL                use a running server: postgres://[USER@]HOST:PORT, http://... or https://...
  --tls-ca FILE            require TLS, and trust this certificate
${DATABASE_FLAGS}

With no --url it opens the data directory itself. The password is the URL's, or BULTI_PASSWORD.`,

  executor: `\
Usage: bulti executor --driver HOST:PORT [FLAGS]

Joins a server that was started with --conf spark.driver.port=PORT, and from another machine
with spark.driver.bindAddress too. SIGTERM lets it finish what it has begun.

  --cores N                tasks that it runs at once (the server's --executor-cores)
  --memory SIZE            its memory (the server's --executor-memory)
  --local-dir DIR          for shuffle and spill files (spark.local.dir, or the temporary folder)
  --host NAME              what other executors dial (its address towards the server)
  --wait TIME              wait this long, or forever, for a server that is not up or has stopped
  --log-level LEVEL        debug, info, warn, error or off (warn)
  --launch-id ID           given by a server that launches it

BULTI_CLUSTER_SECRET must be the same for both, or BULTI_CLUSTER_SECRET_FILE must name a file of it.`,
};
