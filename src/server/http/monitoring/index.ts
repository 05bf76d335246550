import type { Routes } from '../plugin.js';
import { addHealthRoutes } from './health.js';
import { addHistoryRoutes } from './history.js';
import { addLogLevelRoutes } from './log-level.js';
import { addMetricsRoute } from './metrics-route.js';
import { routeAdder } from './route.js';
import { addSparkRoutes } from './spark/index.js';
import { addStatusRoutes } from './status.js';

export const monitoringRoutes: Routes = (app, { database }, done) => {
  const add = routeAdder(app, database);
  addHistoryRoutes(add);
  addStatusRoutes(add);
  addSparkRoutes(add);
  addHealthRoutes(app, database);
  addLogLevelRoutes(app, database);
  addMetricsRoute(app, database);
  done();
};
