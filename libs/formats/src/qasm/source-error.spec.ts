import { expect, it } from 'vitest';
import { errorOf } from './testing/one-shot.ts';

const V2 = 'OPENQASM 2.0; qreg q[2]; creg c[2];\n';
const V3 = 'OPENQASM 3; qubit[2] q; bit[2] c;\n';

/** `§` marks the place that the error must name. */
function expectRefusal(marked: string, message: string): void {
  const lines = marked.slice(0, marked.indexOf('§')).split('\n');
  const error = errorOf(marked.replace('§', ''));
  expect(error.message).toContain(message);
  expect([error.line, error.column]).toEqual([lines.length, [...lines.at(-1)!].length + 1]);
}

it.each([
  ['§ // nothing', 'empty'],
  ['OPENQASM §4;', 'version 2.0 or 3'],
  ['include §"mine.inc";', 'Paste in the text of "mine.inc"'],
  ['qubit q; §/* open', 'never closed'],
  ['/* 😀 */ §“', 'U+201C'],
  ['x $0; §qubit q;', 'not both'],
])('refuses %j', expectRefusal);

it.each([
  ['h q[0]§\nh q[1];', 'Expected ";"'],
  ['§cnt q[0], q[1];', 'Did you mean'],
  ['h §r[0];', '"r" is not declared'],
  ['h q[§2];', 'out of range: "q" has size 2'],
  ['h q[§-1];', 'OpenQASM 3'],
  ['h §c[0];', 'Expected qubits'],
  ['§cx q[0];', 'acts on 2 qubits, not 1'],
  ['§rx q[0];', 'takes 1 parameter, not 0'],
  ['§cx q, q[1];', 'same qubit'],
  ['qreg r[1]; §cx q, r;', 'same size'],
  ['§measure q -> c[0];', '2 qubits'],
  ['measure q -> §q;', 'Expected classical bits'],
  ['creg §q[1];', 'already declared'],
  ['rx(1 §/ 0) q[0];', 'divides by zero'],
  ['rx(§sqrt(-1)) q[0];', 'not a finite number'],
  ['rx(§1e999) q[0];', 'not a finite number'],
  ['rx(§theta) q[0];', 'not declared'],
  ['gate g a { §g a; }', 'Unknown gate'],
  ['gate g a { h §q[0]; }', 'from outside'],
  ['gate g a { §reset a; }', 'only gates'],
  ['gate g a, §a { }', 'already declared'],
  ['gate g a { } gate §g a { }', 'already defined'],
  ['gate g a §{ h a;', 'never closed'],
  ['opaque o a; gate g a { o a; } §g q[0];', '"o" is "opaque"'],
  ['§for int i in [0:1] h q;', 'needs OpenQASM 3'],
  ['§c = measure q;', 'needs OpenQASM 3'],
])('refuses the OpenQASM 2 %j', (text, message) => expectRefusal(V2 + text, message));

it.each([
  ['§extern f(int) -> int;', '"extern" is not supported'],
  ['§defcal x $0 { ... }', '"defcal" is not supported'],
  ['§cal { ? }', '"cal" is not supported'],
  ['§stretch s;', '"stretch" is not supported'],
  ['delay[§durationof({ x q; })] q;', '"durationof" is not supported'],
  ['const §array[int, 2] a;', '"array" is not supported'],
  ['§complex z;', '"complex" is not supported'],
  ['§#pragma noise on', 'pragma'],
  ['§@twirl\nbox { }', 'annotations'],
  ['§end;', '"end" is not supported'],
  ['§input int n;', '"input" of type int'],
  ['x[§10ns] q;', 'duration on a gate'],
  ['rx(2.0 §^ 2) q;', '"**"'],
  ['x q[§c];', 'cannot depend on a measurement'],
  ['for int i in [0:§c] x q;', 'cannot depend on a measurement'],
  ['input float t; §pow(t) @ x q;', 'cannot depend on an input'],
  ['input float t; if (t §> 0) x q;', 'cannot be compared'],
  ['float f; if (c[0]) §f = 1;', 'cannot be stored in bits'],
  ['§c = "101";', '3 bits, but 2'],
  ['§c = 4;', 'does not fit'],
  ['§c = -3;', 'does not fit'],
  ['§c[{0, 0}] = "01";', 'same bit'],
  ['bit[64] w; §int n = w;', 'Give it a width'],
  ['const int n = 1; §n = 2;', 'cannot be changed'],
  ['§break;', 'in a loop'],
  ['§return;', 'in a subroutine'],
  ['if (c[0]) §qubit r;', 'outside all blocks'],
  ['switch (c) { case 1 { } case §1 { } }', 'already has a case'],
  ['for int i in [0:§0:1] { }', 'cannot be 0'],
  ['def f() { §c = 0; } f();', 'from outside'],
  ['def §f(bit b) -> int { if (b) return 1; } f(c[0]);', 'without returning'],
  ['def f(qubit a, qubit b) { } §f(q[0], q[0]);', 'same qubit'],
  ['def f(qubit a) { } §f q[0];', 'not a gate'],
  ['input float t; gate g a { rx(§t) a; }', 'from outside'],
  ['§delay[-1ns] q;', 'negative'],
  ['delay[1ns §+ 1dt] q;', 'cannot be combined'],
  ['gate g a, b, d, e { } §pow(0.5) @ g q[0];', 'at most 3 qubits'],
])('refuses the OpenQASM 3 %j', (text, message) => expectRefusal(V3 + text, message));

it.each(['\n', '\r\n', '\r'])('counts lines that end in %j, and not the byte order mark', (end) => {
  expect(errorOf(`qubit q;${end}// é${end}  nope q;`)).toMatchObject({ line: 3, column: 3 });
  expect(errorOf(`\ufeff nope;${end}`)).toMatchObject({ line: 1, column: 2 });
});
