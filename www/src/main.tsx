import '@fontsource-variable/source-code-pro';
import '@fontsource-variable/source-sans-3';
import './styles/theme.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/writing.css';
import './styles/stacks.css';
import './styles/diagrams.css';
import { render } from 'preact';
import { followAddress } from './session/navigation';
import { App } from './shell/App';
import { handleShortcut } from './shell/shortcuts';

followAddress(true);
addEventListener('hashchange', () => followAddress());
addEventListener('keydown', handleShortcut);
render(<App />, document.getElementById('app') ?? document.body);
