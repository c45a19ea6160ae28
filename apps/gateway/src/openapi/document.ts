import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { packageVersion } from '@shotyard/contracts';
import { componentSchemas } from './components.ts';

function describeApi(app: INestApplication): OpenAPIObject {
  const head = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('Shotyard')
    .setVersion(packageVersion())
    .setDescription(
      'A runtime for quantum primitive jobs. Qubit 0 and bit 0 are the rightmost character of a ' +
        'label or bitstring, angles are radians, and array results are flat and row-major.',
    )
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'API key' })
    .build();
  const document = SwaggerModule.createDocument(app, head, { autoTagControllers: false });
  return { ...document, components: { ...document.components, schemas: componentSchemas() } };
}

/** Serves /openapi.json and Swagger UI. The document is made when it is first asked for. */
export function serveDocs(app: INestApplication): void {
  SwaggerModule.setup('docs', app, () => describeApi(app), {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'Shotyard API',
    // By default Swagger UI sends the document's address to a validator on the internet.
    swaggerOptions: { validatorUrl: null },
  });
}
