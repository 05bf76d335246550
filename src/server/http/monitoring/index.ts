import type { Routes } from '../plugin.js';

export const monitoringRoutes: Routes = (_app, _options, done) => done();
