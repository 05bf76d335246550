import type { QuerySummary, StageSummary } from '../../../catalog/history/records.js';
import type { HistoryFacts } from '../../../catalog/system/history-views.js';
import { Pacer } from '../../flow.js';
import type { Loads } from '../binding/loads.js';
import type { History, Viewer } from './history.js';

async function paced<Item, Result>(items: readonly Item[], each: (item: Item) => Result, signal: AbortSignal) {
  const pacer = new Pacer();
  const results: Result[] = [];
  for (const item of items) {
    await pacer.giveWay();
    signal.throwIfAborted();
    results.push(each(item));
  }
  return results;
}

/** What the history's views show to one statement. The file is read a little at a time. */
export function historyFacts(history: History, viewer: Viewer, loads: Loads): HistoryFacts {
  const queries = (): QuerySummary[] => loads.get('history queries', () => history.list({ limit: Infinity }, viewer));
  const stages = (): StageSummary[] => {
    const staged = queries().filter(({ stageCount }) => stageCount > 0);
    return loads.get('history stages', (signal) => paced(staged, (query) => history.stagesOf(query), signal)).flat();
  };
  const stagesWithAttempts = () => {
    const all = stages();
    return loads.get('history tasks', (signal) => paced(all, (stage) => history.withAttempts(stage), signal));
  };
  return { queries, stages, stagesWithAttempts };
}
