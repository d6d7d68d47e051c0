import { signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { showView, type View } from '../session/workspace';
import { Answers, AnswersLegend } from './Answers';
import { IconButton } from './Icon';
import type { Scene } from './scene';
import { Stacks, StacksLegend } from './Stacks';
import { Trace } from './Trace';
import { Tree, TreeLegend } from './Tree';

const TITLES: Record<View, string> = {
  stacks: 'Agent stacks',
  search: 'Search tree',
  answers: 'Memoed answers',
  tree: 'And-or tree',
  trace: 'Trace',
};

/** The name of the pane that fills the stage, if one does. */
const enlarged = signal<string | null>(null);

function draw(view: View, scene: Scene, wide: boolean): ComponentChildren {
  switch (view) {
    case 'stacks':
      return [<Stacks scene={scene} />, <StacksLegend />];
    case 'answers':
      return [<Answers scene={scene} />, <AnswersLegend />];
    case 'trace':
      return <Trace scene={scene} />;
    default:
      return [
        <Tree key={view} scene={scene} search={view === 'search'} wide={wide} />,
        <TreeLegend search={view === 'search'} />,
      ];
  }
}

interface Props {
  name: string;
  scene: Scene;
  /** The first is shown unless another is `chosen`. */
  views: [View, ...View[]];
  chosen: View | null;
  children?: ComponentChildren;
}

export function Pane({ name, scene, views, chosen, children }: Props) {
  const shown = views.find((view) => view === chosen) ?? views[0];
  const isEnlarged = enlarged.value === name;
  return (
    <section class={`panel pane ${name} ${isEnlarged ? 'enlarged' : ''}`} aria-label={TITLES[shown]}>
      <div class="panel-head">
        {views.map((view) => (
          <button key={view} class="tab" aria-pressed={view === shown} onClick={() => showView(view)}>
            {TITLES[view]}
          </button>
        ))}
        <IconButton
          class="quiet enlarge"
          icon={isEnlarged ? 'shrink' : 'grow'}
          label={`Enlarge ${TITLES[shown]}`}
          pressed={isEnlarged}
          onClick={() => (enlarged.value = isEnlarged ? null : name)}
        />
      </div>
      {children ?? draw(shown, scene, isEnlarged)}
    </section>
  );
}
