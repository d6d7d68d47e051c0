import { signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import { chosenViews, showView, type View } from '../session/workspace';
import { Answers, AnswersLegend } from './Answers';
import { IconButton } from './Icon';
import { Optimisations } from './Optimisations';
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
  counters: 'Counters',
};

const LONG_RECORDING = 200_000;

/** The name of the pane that fills the stage, if one does. */
const enlarged = signal<string | null>(null);

function draw(view: View, scene: Scene, wide: boolean): ComponentChildren {
  const teams = scene.recording.teams !== null;
  switch (view) {
    case 'stacks':
      return [<Stacks scene={scene} />, <StacksLegend teams={teams} />];
    case 'answers':
      return [<Answers scene={scene} />, <AnswersLegend />];
    case 'trace':
      return <Trace scene={scene} />;
    case 'counters':
      return (
        <div class="scroller">
          <Optimisations />
        </div>
      );
    default:
      return [
        <Tree key={view} scene={scene} search={view === 'search'} wide={wide} />,
        <TreeLegend search={view === 'search'} teams={teams} />,
      ];
  }
}

/**
 * While the garbage collector marks a long recording, it makes a task wait in proportion to what the task allocates.
 * So a pane that `follows` draws such a recording in a task of its own, just after the rest.
 */
function useSceneInTurn(scene: Scene, follows: boolean): Scene {
  const [earlier, setEarlier] = useState<Scene | null>(null);
  const waits = follows && scene.recording.last >= LONG_RECORDING;
  useLayoutEffect(() => {
    if (!waits) return;
    const timer = setTimeout(() => setEarlier(scene));
    return () => clearTimeout(timer);
  }, [scene, waits]);
  return waits && earlier?.recording === scene.recording ? earlier : scene;
}

interface Props {
  name: string;
  scene: Scene;
  views: [View, ...View[]];
  /** Shown unless the user has chosen another; failing that, the first is. */
  suited?: View;
  children?: ComponentChildren;
}

export function Pane({ name, scene, views, suited, children }: Props) {
  const shown = [...chosenViews.value, suited].find((view) => view && views.includes(view)) ?? views[0];
  const isEnlarged = enlarged.value === name;
  const drawn = useSceneInTurn(scene, name !== 'first');
  const picture = useMemo(() => draw(shown, drawn, isEnlarged), [shown, drawn, isEnlarged]);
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
      {children ?? picture}
    </section>
  );
}
