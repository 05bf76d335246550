import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Arena } from '../../dist/exec/memory/arena.js';
import { SLACK } from '../../dist/exec/memory/layout.js';
import { Memory } from '../../dist/exec/memory/memory.js';
import { Workspace } from '../../dist/exec/memory/workspace.js';

const MB = 2 ** 20;

describe("a slot's memory", () => {
  it('never hands out the same bytes twice, and is whole again once all is freed', () => {
    const memory = new Memory(8 * MB);
    const steps = fc.array(fc.tuple(fc.boolean(), fc.nat(50_000)), { maxLength: 100, size: 'max' });
    const property = fc.property(steps, (actions) => {
      const arena = new Arena(memory);
      const live = [];
      for (const [frees, number] of actions) {
        if (frees && live.length > 0) {
          const [{ owner, start }] = live.splice(number % live.length, 1);
          owner.free(start);
          continue;
        }
        const owner = arena.child().child();
        const start = owner.allocate(number);
        const end = start + number + SLACK;
        assert.ok(live.every((other) => other.end <= start || other.start >= end));
        live.push({ owner, start, end });
      }
      arena.release();
      assert.equal(memory.used, 0);
      memory.free(memory.allocate(memory.capacity - SLACK));
    });
    fc.assert(property, { seed: 1 });
  });

  it('takes room from the least recently used cache entry that nobody is using', () => {
    const workspace = new Workspace(8 * MB);
    const { cache } = workspace;
    const users = ['pinned', 'old', 'recent'].map((key) => {
      const [{ arena }, user] = [workspace.newScope(), workspace.newScope().arena];
      arena.allocate(2 * MB);
      cache.add(key, { owner: 'table', arena, value: key }, user);
      return user;
    });
    users.slice(1).forEach((user) => user.release());
    const task = workspace.newScope().arena;
    task.allocate(1.9 * MB);
    task.allocate(1.9 * MB);
    assert.deepEqual(
      ['pinned', 'old', 'recent'].map((key) => cache.use(key, task)),
      ['pinned', undefined, 'recent'],
    );
    assert.throws(() => task.allocate(MB), { code: '53200' });
  });
});
