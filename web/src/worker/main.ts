// Every worker runs this script, and its first message tells it what to be.

import type { Role } from '../protocol.js';
import { runEngine } from './engine.js';
import { nextMessage, reportFatal } from './messages.js';
import { parent } from './parent.js';
import { runAgent } from './pool.js';

nextMessage<Role>(parent)
  .then((role) => (role.role === 'agent' ? runAgent(role) : runEngine(role)))
  .catch(reportFatal);
