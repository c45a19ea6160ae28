// What a lab's agent and the gateway say to each other.
import { z } from 'zod';
import { deviceCircuitExample, deviceCircuitSchema } from './device-circuit.ts';
import { deviceDescriptionExample, deviceDescriptionSchema } from './device.ts';
import { lookupTextSchema } from './scalars.ts';

/** An agent that has not been heard of for this long is offline, and another may take its place. */
export const AGENT_SILENCE_SECONDS = 15;

const agent = lookupTextSchema.describe(
  'Names the journal of the agent, and outlasts its restarts.',
);
const AGENT = 'a7c1e0d2-5b3f-4c68-9e14-0d2b6f8a3c57';
const RUN = '6e2d9b40-1c7a-4f35-8b02-93a5d7e1c4f6';

export const registrationSchema = z.strictObject({ agent, device: deviceDescriptionSchema }).meta({
  id: 'Registration',
  examples: [{ agent: AGENT, device: deviceDescriptionExample }],
});
export type Registration = z.input<typeof registrationSchema>;

export const agentReportSchema = z
  .strictObject({
    agent,
    holding: z
      .array(lookupTextSchema)
      .max(1000)
      .describe('The runs that it has been given, until the gateway has accepted their outcomes.'),
  })
  .meta({ id: 'AgentReport', examples: [{ agent: AGENT, holding: [RUN] }] });
export type AgentReport = z.infer<typeof agentReportSchema>;

export const heartbeatSchema = z
  .object({
    paused: z.boolean().describe('Start no further run, and return those not started.'),
    stop: z.array(z.string()).describe('Runs in its hands that are no longer wanted.'),
  })
  .meta({ id: 'Heartbeat', examples: [{ paused: false, stop: [] }] });
export type Heartbeat = z.infer<typeof heartbeatSchema>;

export const leasedRunSchema = z
  .object({ run: z.object({ id: z.string(), circuits: z.array(deviceCircuitSchema) }).nullable() })
  .meta({ id: 'LeasedRun', examples: [{ run: { id: RUN, circuits: [deviceCircuitExample] } }] });
export type LeasedRun = z.infer<typeof leasedRunSchema>;

const message = z.string().max(20_000);

export const runOutcomeSchema = z
  .discriminatedUnion('status', [
    z.strictObject({
      agent,
      status: z.literal('completed'),
      shots: z
        .array(z.string())
        .describe(
          'For each circuit, base64 of its shots: whole bytes each, bit 0 lowest and first.',
        ),
      descriptionId: lookupTextSchema.describe('That of the device when the run began.'),
    }),
    z.strictObject({ agent, status: z.literal('failed'), message }),
    z.strictObject({ agent, status: z.literal('unknown'), message }),
    z.strictObject({ agent, status: z.literal('cancelled') }),
    z.strictObject({ agent, status: z.literal('returned') }),
  ])
  .meta({
    id: 'RunOutcome',
    description:
      'How a run ended. `unknown`: it was begun, and its shots are lost. `returned`: it was never begun, and waits again under a new id.',
    examples: [
      { agent: AGENT, status: 'completed', shots: ['AQAB'], descriptionId: '3f9c2a71d0b4e865' },
    ],
  });
export type RunOutcome = z.infer<typeof runOutcomeSchema>;
