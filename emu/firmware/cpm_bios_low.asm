; The BIOS is assembled twice, a page apart. The bytes that differ are those that relocation changes.

BIOS    equ 4A00h
        include "emu/firmware/cpm_bios.inc"
