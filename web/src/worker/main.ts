// Every worker runs this script, and its first message tells it what to be.

import type { Role } from '../protocol.js';
import { runEngine } from './engine.js';
import { nextMessage, reportFatal } from './messages.js';
import { runAgent } from './pool.js';

nextMessage<Role>(self)
  .then((role) => (role.role === 'agent' ? runAgent(role.port) : runEngine(role)))
  .catch(reportFatal);
