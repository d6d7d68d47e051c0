// Each goal's answers as they arrive, and the grid of their combinations.

import { useRef } from 'preact/hooks';
import { bindingsBetween } from '../model/bindings';
import type { Conjunction, Slot } from '../model/entities';
import { combinationAt, conjunctionsAt, gridAt, pageAround } from '../model/grid';
import { countBorn, countPositions, lastBorn } from '../model/history';
import { count } from '../model/numbers';
import { Again, Icon } from './Icon';
import { useFollow } from './motion';
import { Pick, plural, type Scene } from './scene';

const MOST_ANSWERS = 6;
const MOST_SLOTS = 10;
/** A longer answer is shown by its bindings. */
const MOST_CHARACTERS = 16;

export function Answers({ scene }: { scene: Scene }) {
  const container = useRef<HTMLDivElement>(null);
  useFollow(container, scene.at);
  const picked = scene.picked.value;
  const pickedGoal = picked?.type === 'call' ? picked.goal : picked;
  const conjunctions = conjunctionsAt(scene.recording, scene.at, pickedGoal?.slot?.conjunction);
  return (
    <div
      class="scroller answers"
      ref={container}
      tabIndex={0}
      role="group"
      aria-label="Answers of parallel goals"
    >
      {conjunctions.length === 0 && (
        <p class="empty">Once goals joined by & start, their answers gather here.</p>
      )}
      {conjunctions.map((conjunction) => (
        <Board key={conjunction.born} scene={scene} conjunction={conjunction} />
      ))}
    </div>
  );
}

function Board({ scene, conjunction }: { scene: Scene; conjunction: Conjunction }) {
  const { at } = scene;
  const combinations = countBorn(conjunction.combinations, at);
  const { slots } = conjunction;
  const isGrid = slots.length <= 3 && slots.every((slot) => !slot.shares && countBorn(slot.answers, at) > 0);
  return (
    <div
      class={`board ${conjunction.closed <= at ? 'closed' : ''}`}
      role="group"
      aria-label={conjunction.text}
    >
      <p class="board-title">
        <span class="code">
          {slots
            .slice(0, MOST_SLOTS)
            .map((slot) => [slot.index > 0 && ' & ', <SlotName scene={scene} slot={slot} />])}
          {slots.length > MOST_SLOTS && ' & …'}
        </span>
        <span class="caption">
          {plural(combinations, 'combination')}
          {conjunction.closed <= at && ', closed'}
        </span>
      </p>
      {isGrid ? (
        <Grid scene={scene} conjunction={conjunction} />
      ) : (
        slots.slice(0, MOST_SLOTS).map((slot) => <Shelf key={slot.index} scene={scene} slot={slot} />)
      )}
    </div>
  );
}

function SlotName({ scene, slot }: { scene: Scene; slot: Slot }) {
  const goal = lastBorn(slot.runs, scene.at);
  if (!goal) return <span>{slot.text}</span>;
  return (
    <Pick scene={scene} subject={goal} class="name">
      {slot.text}
    </Pick>
  );
}

/** One goal's answers in a row, for a conjunction that has no grid yet or too many sides for one. */
function Shelf({ scene, slot }: { scene: Scene; slot: Slot }) {
  const total = countBorn(slot.answers, scene.at);
  const current = lastBorn(slot.conjunction.combinations, scene.at)?.answers[slot.index];
  const shown = pageAround(current ?? 0, total, MOST_ANSWERS);
  return (
    <p class="shelf">
      <span class="code">{slot.text}</span>
      {shown.map((index) => (
        <AnswerChip key={index} scene={scene} slot={slot} index={index} used={index === current} brief />
      ))}
      {total === 0 && <span class="caption">no answer yet</span>}
      {total > shown.length && <span class="caption">of {count(total)}</span>}
    </p>
  );
}

function AnswerChip({
  scene,
  slot,
  index,
  used,
  brief,
}: {
  scene: Scene;
  slot?: Slot;
  index: number;
  used: boolean;
  /** The goal is named beside it, so its bindings are enough. */
  brief?: boolean;
}) {
  const answer = slot?.answers[index];
  if (!slot || !answer) return null;
  const again = countPositions(answer.recomputed ?? [], scene.at);
  const memoed = answer.memoed <= scene.at;
  const isNew = [answer.born, answer.memoed, answer.recomputed?.[again - 1]].includes(scene.step);
  return (
    <span class={`chip answer ${used ? 'used' : ''} ${isNew ? 'new' : ''}`} data-focus={isNew || undefined}>
      <span class="code" title={answer.text}>
        {brief || answer.text.length > MOST_CHARACTERS
          ? bindingsBetween(slot.text, answer.text) || answer.text
          : answer.text}
      </span>
      {memoed && (
        <span class="memoed" role="img" aria-label="memoed">
          <Icon name="memo" />
        </span>
      )}
      {again > 0 && <Again label={`recomputed ${plural(again, 'time')}`}>{count(again)}</Again>}
    </span>
  );
}

function Grid({ scene, conjunction }: { scene: Scene; conjunction: Conjunction }) {
  const { rows, columns, partial, current } = gridAt(conjunction, scene.at);
  const chip = (slot: number, index: number) => (
    <AnswerChip
      scene={scene}
      slot={conjunction.slots[slot]}
      index={index}
      used={current?.answers[slot] === index}
    />
  );
  const last = conjunction.slots.length - 1;
  const cell = (answers: number[]) => {
    const combination = combinationAt(conjunction, answers, scene.at);
    if (!combination) return <span class="cell pending" role="img" aria-label="not combined yet" />;
    return (
      <button
        class={`cell ${combination.recomputed ? 'again' : ''} ${combination === current ? 'current' : ''}`}
        title={`Combination ${combination.number}${combination.recomputed ? ', after recomputation' : ''}`}
        data-focus={combination.born === scene.step || undefined}
        onClick={() => scene.seek?.(combination.born)}
      >
        {count(combination.number)}
        {combination.recomputed && <Icon name="again" />}
      </button>
    );
  };
  return (
    <table class="grid">
      {partial && <caption>The part around the latest combination</caption>}
      <tbody>
        <tr>
          <td />
          {columns.map((column) => (
            <th key={column} scope="col">
              {chip(last, column)}
            </th>
          ))}
        </tr>
        {rows.map((row) => (
          <tr key={row.join()}>
            <th scope="row">{row.map((index, slot) => chip(slot, index))}</th>
            {columns.map((column) => (
              <td key={column}>{cell([...row, column])}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function AnswersLegend() {
  return (
    <p class="legend">
      <span>1, 2, 3: order of combining</span>
      <span>
        <span class="memoed">
          <Icon name="memo" />
        </span>
        memoed
      </span>
      <span>
        <Again />
        recomputed
      </span>
    </p>
  );
}
