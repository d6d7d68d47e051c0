// What or-parallelism adds to the stacks.

import { teamName, type Copy, type PublicNode } from '../model/teams';
import { Icon } from './Icon';
import { bytes, Pick, type Scene } from './scene';

export function Team({ team }: { team: number }) {
  return (
    <span class={`team team-${team}`}>
      <span class="word">team </span>
      {teamName(team)}
    </span>
  );
}

export function Public({ scene, node }: { scene: Scene; node: PublicNode }) {
  const subject = node.call ?? scene.recording.query;
  const taker = node.spent <= scene.at ? node.taker : null;
  const state = taker === null ? 'free for any team' : `taken by team ${teamName(taker)}`;
  return (
    <Pick
      scene={scene}
      subject={subject}
      class="row public-point"
      title={`Public choice point of ${subject.text}: ${state}`}
    >
      <Icon name="public" />
      <span class="code">{subject.text}</span>
      {taker !== null && <span class={`team team-${taker}`}>{teamName(taker)}</span>}
    </Pick>
  );
}

/** The bar is the team's stacks: what it had already, and then what was copied. */
export function Copied({ copy: { from, bytes: copied, commonBytes } }: { copy: Copy }) {
  const kept = (100 * commonBytes) / Math.max(1, commonBytes + copied);
  return (
    <span class="copied">
      <span>
        <Icon name="copy" /> {bytes(copied)} {from === null ? 'resumed' : `from team ${teamName(from)}`}
      </span>
      {commonBytes > 0 && <span class="caption">{bytes(commonBytes)} kept</span>}
      <span class="portions">
        <span style={{ width: `${kept}%` }} />
      </span>
    </span>
  );
}
