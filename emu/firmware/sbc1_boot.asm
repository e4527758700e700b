; ROM for the SBC-I.
;
; Maps bank 0 straight through, sets SIO A to 9600 baud with 8 data bits and 2 stop bits, moves to
; the last page of RAM and disables the ROM. Then, each time the master interrupts, it takes a
; message from the start of the FIFO: an address, a count, and that many bytes to store there. It
; answers with an interrupt. A count of 0 has no answer, and jumps to the address with interrupts
; off and the stack below the loader.

        include "emu/firmware/sbc1.inc"

LOADER          equ 0FF00h
SEGMENT         equ 10h                 ; 4K, in the high byte of an address

CTC_COUNTER     equ 47h                 ; reset, counter mode, a constant follows
DIVISOR_9600    equ 8
PIO_BIT_MODE    equ 0CFh

        org 0

        ld bc,SBC_MAPPER
        ld e,0FFh                       ; the mapper inverts, so this is block 0
map:    out (c),e
        dec e
        ld a,b
        add a,SEGMENT
        ld b,a
        jr nz,map

        ld a,CTC_COUNTER
        out (SBC_CTC),a
        ld a,DIVISOR_9600
        out (SBC_CTC),a
        ld hl,serial
        ld b,image - serial
        ld c,SBC_SIO_CONTROL
        otir

        ld de,LOADER                    ; HL has reached the image
        ld bc,image_end - image
        ldir
        jp LOADER

serial: db 18h                          ; channel reset
        db 4,4Ch                        ; clock / 16, 2 stop bits, no parity
        db 3,0E1h                       ; receive 8 bits, with auto enables
        db 5,0EAh                       ; send 8 bits, with DTR and RTS

; It runs at LOADER, so all its jumps are relative.
image:  ld sp,LOADER
        ld a,PIO_BIT_MODE
        out (SBC_PIO_CONTROL),a
        ld a,0FFh - SBC_ROM_ENABLE      ; the one output, which a reset has left low
        out (SBC_PIO_CONTROL),a

wait:   in a,(SBC_PIO_DATA)
        and SBC_REQUEST
        jr nz,wait
        out (SBC_ACCEPT),a
        out (SBC_REWIND),a
        ld c,SBC_FIFO
        in l,(c)
        in h,(c)
        in e,(c)
        in d,(c)
        ld a,d
        or e
        jr nz,store
        jp (hl)

store:  ld b,e                          ; the odd bytes, and then whole pages
        dec de
        inc d
pages:  inir
        dec d
        jr nz,pages
        out (SBC_CALL_MASTER),a
        jr wait
image_end:
