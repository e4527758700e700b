; See cpm_bios_low.asm.

BIOS    equ 4B00h
        include "emu/firmware/cpm_bios.inc"
