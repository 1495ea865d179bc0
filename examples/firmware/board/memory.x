/* As on an STM32F427; the board has more. The stack comes first, so that an overflow cannot reach the data. */
MEMORY {
  FLASH : ORIGIN = 0x00000000, LENGTH = 1024K
  STACK : ORIGIN = 0x20000000, LENGTH = 64K
  RAM : ORIGIN = ORIGIN(STACK) + LENGTH(STACK), LENGTH = 192K - LENGTH(STACK)
}
_stack_end = ORIGIN(STACK);
_stack_start = ORIGIN(STACK) + LENGTH(STACK);
