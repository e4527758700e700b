; The SYSTEMASTER's ports after the SIO, PIO and CTC.

FDC_STATUS      equ 0Ch
FDC_DATA        equ 0Dh
FDC_DACK        equ 10h
FDC_TC          equ 14h
DMA             equ 18h
CONTROL         equ 1Ch

; The control register's lines, which are active low.
NOT_FL8         equ 08h
NOT_MOT         equ 10h
NOT_JMP         equ 20h
NOT_ROMEN       equ 40h
NOT_RAMEN       equ 80h
ROM_OFF         equ NOT_JMP + NOT_ROMEN

; What our boot ROM looks for at the start of track 0 sector 1. It reads `size` bytes of that track,
; this header first, to `address`, and jumps to the byte after the header.
BOOT_SIGNATURE  equ 'H' + 256 * 'Z'
BOOT_HEADER_SIZE equ 6

boot_header macro address, size
        dw BOOT_SIGNATURE, address, size
        endm
