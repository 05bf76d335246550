import { Menu } from '../components/menu.js';
import { EXAMPLES } from './examples.js';

export function ExampleMenu({ onChoose }: { onChoose(sql: string): void }) {
  return <Menu items={EXAMPLES.map(({ title, sql }) => [title, () => onChoose(sql)])}>Examples</Menu>;
}
