export { weightOf } from './joins/cost.js';
