import { configure, program } from '../session/workspace';
import { Count } from '../views/controls';
import { Optimisations } from '../views/Optimisations';

function Flag({
  field,
  name,
  about,
}: {
  field: 'orParallel' | 'autoParallel' | 'iso';
  name: string;
  about: string;
}) {
  const value = program.value.settings[field];
  return (
    <div class="switch">
      <label>
        <input type="checkbox" checked={value} onChange={() => configure({ [field]: !value })} />
        {name}
      </label>
      <p class="caption">{about}</p>
    </div>
  );
}

export function Options() {
  const { orParallel, teams, agents } = program.value.settings;
  return (
    <div class="options">
      <div>
        <h3>Execution</h3>
        <Flag
          field="orParallel"
          name="Or-parallel"
          about="Idle agents form teams, which take alternatives by copying stacks."
        />
        {orParallel && (
          <div class="switch">
            <Count
              label="Teams"
              value={Math.min(teams, agents)}
              least={0}
              most={agents}
              onChange={(teams) => configure({ teams })}
            />
            <p class="caption">With 0, the agents regroup as the work demands.</p>
          </div>
        )}
        <Flag
          field="autoParallel"
          name="Parallelise while loading"
          about="Runs independent goals in parallel, without changing the text."
        />
        <Flag field="iso" name="Strict ISO" about="Otherwise the language follows SWI-Prolog." />
      </div>
      <div>
        <h3>Optimisations</h3>
        <Optimisations explained />
      </div>
    </div>
  );
}
