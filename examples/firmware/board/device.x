/* cortex-m-rt includes this file. Every vector in `__INTERRUPTS` has a handler, so none needs a default. */
