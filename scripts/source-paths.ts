// `node --import ./scripts/source-paths.ts FILE.ts` runs a script on the libraries' source.
import { registerHooks } from 'node:module';

registerHooks({
  resolve(specifier, context, next) {
    const library = /^@shotyard\/(\w+)$/.exec(specifier)?.[1];
    const folder = library === 'cli' ? 'apps' : 'libs';
    const source = library && new URL(`../${folder}/${library}/src/index.ts`, import.meta.url).href;
    return next(source ?? specifier, context);
  },
});
