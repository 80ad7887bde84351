import type { VNode } from "preact";
import { CommandsPanel } from "./CommandsPanel.tsx";
import { type PanelName, panel } from "./jobs.ts";
import { JoinPanel } from "./JoinPanel.tsx";
import { LookUpPanel } from "./LookUpPanel.tsx";
import { MachinePanel } from "./MachinePanel.tsx";
import { StepsPanel } from "./StepsPanel.tsx";

const PANELS: Record<PanelName, () => VNode> = {
  Machine: MachinePanel,
  "Look up": LookUpPanel,
  Join: JoinPanel,
  Steps: StepsPanel,
  Commands: CommandsPanel,
};

export function ResultPane(): VNode {
  const Panel = PANELS[panel.value];
  return (
    <section class="result-pane" id="results" aria-label="Results" tabIndex={-1}>
      <nav class="bar tabs" aria-label="Panels">
        {(Object.keys(PANELS) as PanelName[]).map((name) => (
          <button aria-current={name === panel.value} onClick={() => (panel.value = name)}>
            {name}
          </button>
        ))}
      </nav>
      <div class="panel">
        <Panel />
      </div>
    </section>
  );
}
