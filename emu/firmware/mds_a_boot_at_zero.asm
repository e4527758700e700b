; The bytes that differ at another base address are the ones to relocate.
MDS     equ 0
        include "emu/firmware/mds_a_boot.asm"
