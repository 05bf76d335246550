import type { Accumulator } from '../../../catalog/functions/definition.js';
import { aggregateById } from '../../../catalog/functions/registry.js';
import { TRUE } from '../../../planner/logical/expr.js';
import type { WindowCall } from '../../../planner/logical/window.js';
import { layOutEntry } from '../../codegen/keys/entry-layout.js';
import { FRONT_OFFSET, slideKernel } from '../../codegen/aggregates/slide.js';
import { BatchBuffer } from '../../memory/batch-buffer.js';
import type { Vector } from '../../memory/batch.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import { guarded } from '../aggregate/body-call.js';
import { fitSums } from '../aggregate/sums.js';
import { readCell } from '../keys/key-table.js';
import { byBody } from './by-body.js';
import type { WindowSite } from './evaluator.js';
import { frameFinder } from './frames.js';

function accumulated({ args, filter, frame, column }: WindowCall, given: Accumulator, site: WindowSite): () => Vector {
  const { context, chunk } = site;
  const { arena, core, memory } = context;
  const accumulator = given === 'countRows' ? 'count' : given;
  const values = site.keep(guarded(args[0] ?? TRUE, filter));
  const state = { type: column.type, nullable: accumulator !== 'count' };
  const layout = layOutEntry([], [state]);
  const frames = frameFinder(frame, site);
  const sliders = Array.from({ length: frames.count }, (_, piece) => ({
    kernel: slideKernel(context, accumulator, { type: values.type, nullable: values.nullable }, layout, piece > 0),
    cursor: arena.allocate(FRONT_OFFSET + layout.bytes),
    startMoves: piece > 0 || frame.start.kind !== 'unbounded',
    suffixes: 0,
    room: 0,
  }));
  const results = arena.allocate(layout.bytes * BATCH_ROWS);
  const target = new BatchBuffer(context, [state]).vector(0);
  return () => {
    frames.find().forEach(({ starts, ends }, piece) => {
      const slider = sliders[piece];
      // A partition that goes on from the last chunk keeps its state.
      if (chunk.first === 0) memory.fill(slider.cursor, 0, FRONT_OFFSET + (chunk.rowsBefore > 0 ? 0 : layout.bytes));
      const needed = slider.startMoves ? layout.bytes * (chunk.rows + core.widestStretch(starts, ends, chunk.rows)) : 0;
      if (needed > slider.room)
        [slider.suffixes, slider.room] = [arena.resize(slider.suffixes, slider.room, 1.25 * needed), needed];
      slider.kernel.run(chunk.rows, [values.vector()], starts, ends, slider.cursor, slider.suffixes, results);
    });
    readCell(context, layout.states[0], results, layout.bytes, chunk.rows, target);
    if (accumulator === 'sum') fitSums(context, target, column.type, chunk.rows);
    return target;
  };
}

export function aggregateOverFrames(call: WindowCall, id: string, site: WindowSite): () => Vector {
  const { computed } = aggregateById(id);
  if (computed.by === 'average') throw new Error(`${id} was not decomposed`);
  return computed.by === 'body' ? byBody(call, computed, site) : accumulated(call, computed.accumulator, site);
}
