import type { Routes } from '../http/plugin.js';

export const uiRoutes: Routes = (_app, _options, done) => done();
