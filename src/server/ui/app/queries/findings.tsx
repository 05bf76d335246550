import type { QueryDetail } from '../../../../catalog/history/records.js';
import { Icon } from '../components/icon.js';
import { Section } from '../components/section.js';
import { links } from '../router.js';
import { SqlBlock } from '../sql/sql-block.js';

export function Findings({
  query: { findings, stages },
  onShowNode,
}: {
  query: QueryDetail;
  onShowNode(id: number): void;
}) {
  return (
    <Section title="Findings" note="What slowed this query, and what mends it">
      {findings.map(({ title, evidence, remedy, sql, node, stage }, index) => (
        <article key={index} class="finding">
          <Icon name="warning" />
          <div>
            <h3>{title}</h3>
            <p>{evidence}</p>
            <p class="finding-links">
              {node !== undefined && (
                <button class="link" onClick={() => onShowNode(node)}>
                  Show in the plan
                </button>
              )}
              {stage !== undefined && (
                <a href={links.stage(stage)}>Stage {stages.find(({ id }) => id === stage)?.number}</a>
              )}
            </p>
          </div>
          <div class="remedy">
            <p>{remedy}</p>
            {sql && <SqlBlock sql={sql} />}
          </div>
        </article>
      ))}
    </Section>
  );
}
