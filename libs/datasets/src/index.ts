export * from './bases.ts';
export * from './bit-planes.ts';
export * from './block.ts';
export * from './brickwork.ts';
export * from './dataset-builder.ts';
export * from './dataset.ts';
export * from './dilation.ts';
export * from './given-settings.ts';
