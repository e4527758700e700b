; A boot disk that reads a message from sector 6 and prints it. The output is the start of the disk
; image, and the code loads at its own offset.

        include "mds_ad.inc"

RECORD_SECTOR   equ 6                   ; a length, then that many characters
LONGEST         equ 31
MESSAGE         equ 2000h               ; LONGEST characters and a zero
RECORD          equ 2200h
STACK           equ 2900h

        org 0
        ds 800h, ' '

; The PROM loads sector 4 at the page that its first byte names, and enters it ten bytes on.
boot:   db high boot
        ds 9
        ld sp,STACK
        call console_init
        ld hl,main
        ld bc,5
        call disk_read
        jp main

        include "disk.inc"
        include "console.inc"

        ds boot + SECTOR_BYTES - $

main:   ld hl,ready_text
        call put_text
        ld hl,RECORD
        ld bc,RECORD_SECTOR
        call disk_read
        jr nz,bad_record

        ld hl,RECORD
        ld a,(hl)
        or a
        jr z,bad_record
        cp LONGEST + 1
        jr nc,bad_record                ; without this, the fuzzer finds an overrun
        ld c,a
        ld b,0
        inc hl
        ld de,MESSAGE
        ldir
        xor a
        ld (de),a
        ld hl,MESSAGE
        jr finish

bad_record:
        ld hl,bad_text
finish: call put_text
        ld hl,done_text
        call put_text
idle:   call get_char
        jr idle

ready_text:     db "READY", CR, LF, 0
bad_text:       db "BAD RECORD", 0
done_text:      db CR, LF, "DONE", CR, LF, 0

        ds RECORD_SECTOR * SECTOR_BYTES - $
        db 14, "HELLO, HORIZON"
