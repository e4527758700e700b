// Pairs of unprefixed instructions that get one handler, which saves a dispatch between them.
//
// They are the idioms of 8080 and Z80 code, by family, not any one program's. A pair still ends
// between its halves when time is up or the second is refused. The first must not jump.
#pragma once

// clang-format off
#define HZLAB_THEN_JUMP_ON_ZERO(X, first) X(first, 0xC2) X(first, 0xCA) X(first, 0x20) X(first, 0x28)
#define HZLAB_THEN_JUMP_ON_CARRY(X, first) X(first, 0xD2) X(first, 0xDA) X(first, 0x30) X(first, 0x38)
#define HZLAB_THEN_LOOP(X, first) X(first, 0xC2) X(first, 0x20)
#define HZLAB_THEN_RETURN_ON_ZERO(X, first) X(first, 0xC0) X(first, 0xC8)
#define HZLAB_THEN_STEP_HL(X, first) X(first, 0x23) X(first, 0x2B)
#define HZLAB_THEN_STEP(X, first) HZLAB_THEN_STEP_HL(X, first) X(first, 0x13) X(first, 0x1B)
#define HZLAB_THEN_COUNT(X, first) X(first, 0x05) X(first, 0x0D)
#define HZLAB_THEN_TEST(X, first) X(first, 0xB7) X(first, 0xFE)
#define HZLAB_THEN_STORE(X, first) X(first, 0x77) X(first, 0x12)
#define HZLAB_THEN_OPERATE(X, first) X(first, 0x86) X(first, 0x8E) X(first, 0x96) X(first, 0x9E) \
  X(first, 0xBE)
#define HZLAB_THEN_PUSH(X, first) X(first, 0xC5) X(first, 0xD5) X(first, 0xE5)
#define HZLAB_THEN_POP(X, first) X(first, 0xC1) X(first, 0xD1) X(first, 0xE1) X(first, 0xC9)

#define HZLAB_EACH_PAIR(X) \
  /* DEC B, C, D, E or A, and loop */ \
  HZLAB_THEN_LOOP(X, 0x05) HZLAB_THEN_LOOP(X, 0x0D) HZLAB_THEN_LOOP(X, 0x15) \
  HZLAB_THEN_LOOP(X, 0x1D) HZLAB_THEN_LOOP(X, 0x3D) \
  /* CP n, AND n, OR A or CP (HL), and decide */ \
  HZLAB_THEN_JUMP_ON_ZERO(X, 0xFE) HZLAB_THEN_JUMP_ON_ZERO(X, 0xE6) \
  HZLAB_THEN_JUMP_ON_ZERO(X, 0xB7) HZLAB_THEN_JUMP_ON_ZERO(X, 0xBE) \
  HZLAB_THEN_JUMP_ON_CARRY(X, 0xFE) \
  HZLAB_THEN_RETURN_ON_ZERO(X, 0xFE) HZLAB_THEN_RETURN_ON_ZERO(X, 0xB7) \
  /* LD A,(HL), LD A,(DE) or LD A,(nn), and use it */ \
  HZLAB_THEN_TEST(X, 0x7E) HZLAB_THEN_TEST(X, 0x1A) HZLAB_THEN_TEST(X, 0x3A) \
  X(0x7E, 0x12) X(0x1A, 0x77) HZLAB_THEN_OPERATE(X, 0x1A) HZLAB_THEN_OPERATE(X, 0x3E) \
  /* Load or store through a pointer, and step it */ \
  HZLAB_THEN_STEP_HL(X, 0x7E) HZLAB_THEN_STEP(X, 0x77) HZLAB_THEN_STEP(X, 0x12) \
  X(0x5E, 0x23) X(0x4E, 0x23) X(0x73, 0x23) X(0x71, 0x23) X(0x36, 0x23) \
  /* Step HL or DE, and step the other or count */ \
  X(0x23, 0x13) X(0x13, 0x23) X(0x2B, 0x1B) X(0x1B, 0x2B) X(0x23, 0x7E) \
  HZLAB_THEN_COUNT(X, 0x23) HZLAB_THEN_COUNT(X, 0x13) \
  HZLAB_THEN_COUNT(X, 0x2B) HZLAB_THEN_COUNT(X, 0x1B) \
  /* Decimal arithmetic: ADD or ADC (HL), DAA, store */ \
  X(0x86, 0x27) X(0x8E, 0x27) HZLAB_THEN_STORE(X, 0x27) \
  /* EX DE,HL, and reach the other operand */ \
  HZLAB_THEN_OPERATE(X, 0xEB) X(0xEB, 0x21) X(0xEB, 0x2A) X(0x2A, 0xEB) \
  /* Index a table; rotate twice */ \
  X(0x11, 0x19) X(0x21, 0x19) X(0x19, 0x7E) X(0x21, 0x7E) X(0x07, 0x07) X(0x0F, 0x0F) \
  /* Save and restore registers */ \
  HZLAB_THEN_PUSH(X, 0xC5) HZLAB_THEN_PUSH(X, 0xD5) HZLAB_THEN_PUSH(X, 0xE5) \
  HZLAB_THEN_POP(X, 0xC1) HZLAB_THEN_POP(X, 0xD1) HZLAB_THEN_POP(X, 0xE1)
// clang-format on
