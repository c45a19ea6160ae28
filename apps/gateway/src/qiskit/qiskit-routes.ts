import { applyDecorators, Controller } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';

/** A controller under /qiskit. The protocol is IBM's, so the OpenAPI document leaves it out. */
export function QiskitRoutes(path = ''): ClassDecorator {
  return applyDecorators(Controller(`qiskit/${path}`), ApiExcludeController());
}
