// Spark's monitoring API, for the tools that already read it. What is not measured here is left out.
import { BUILD } from '../../../../exec/build.js';
import { found } from '../request.js';
import type { AddRoute } from '../route.js';
import {
  application,
  applicationId,
  applications,
  environmentInfo,
  executorSummary,
  rddStorageInfo,
  SPARK_VERSION,
} from './application.js';
import { job, jobs } from './jobs.js';
import { execution, executions } from './sql.js';
import { stageAttempt, stageOf, stages, taskSummary } from './stages.js';
import { taskList } from './tasks.js';

export function addSparkRoutes(addRoute: AddRoute): void {
  addRoute('/api/v1/version', "Spark's API: the version", () => ({ spark: SPARK_VERSION, bulti: BUILD.version }));
  addRoute('/api/v1/applications', "Spark's API: the server, as a list of one application", applications);

  const add: AddRoute = (path, summary, answer) =>
    addRoute(`/api/v1/applications/:application${path}`, `Spark's API: ${summary}`, (inquiry) => {
      const id = inquiry.part('application');
      return answer(found(id === applicationId(inquiry.database.status) ? inquiry : undefined, `application "${id}"`));
    });

  add('', 'the application', application);
  add('/jobs', 'statements that ran stages', jobs);
  add('/jobs/:job', 'one job', job);
  add('/stages', 'stages', stages);
  add('/stages/:stage', "a stage's attempts", (inquiry) => [stageAttempt(inquiry)]);
  add('/stages/:stage/:attempt', 'one attempt of a stage', stageAttempt);
  add('/stages/:stage/:attempt/taskSummary', "quantiles of a stage's tasks", taskSummary);
  add('/stages/:stage/:attempt/taskList', "a stage's tasks", (inquiry) => taskList(inquiry, stageOf(inquiry)));
  add('/executors', 'live executors', ({ database }) => database.status.pool.executors().map(executorSummary));
  add('/allexecutors', 'live and dead executors', ({ database: { status } }) =>
    [...status.pool.executors(), ...status.pool.deadExecutors()].map(executorSummary),
  );
  add('/storage/rdd', 'cached tables', ({ database, rights }) =>
    database.status.cachedTables(rights).map(rddStorageInfo),
  );
  add('/storage/rdd/:rdd', 'one cached table', (inquiry) =>
    rddStorageInfo(
      inquiry.lookUp('rdd', (oid, rights) =>
        inquiry.database.status.cachedTables(rights).find(({ table }) => table.oid === oid),
      ),
    ),
  );
  add('/environment', 'settings and the runtime', environmentInfo);
  add('/sql', 'statements, with their plans', executions);
  add('/sql/:execution', 'one statement', execution);
}
