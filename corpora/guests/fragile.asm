; A boot disk whose program trusts a record on the disk too much, for `hzlab fuzz guest` to find.
; It prints READY, reads sector 6, acts on it and prints DONE. Each byte loads at its offset.

        include "emu/firmware/mds_ad.inc"

RECORD_SECTOR   equ 6
RECORD          equ 2000h
TABLE           equ 2400h               ; 16 bytes, with `guarded` just after it
STACK           equ 2900h

; Fields of the record.
TABLE_INDEX     equ RECORD + 3
HANDLER         equ RECORD + 7          ; 'J' jumps through the word after it
RETRY           equ RECORD + 20         ; 'W' waits for what never comes

guarded         equ TABLE + 16

        public secret_fault, guarded, RECORD_SECTOR

; Goes on only if the record has `value` at `offset`.
require macro offset, value
        ld a,(RECORD + offset)
        cp value
        jr nz,done
        endm

        org 0
        ds 800h, ' '

boot:   db high boot
        ds 9
        ld sp,STACK
        call console_init
        ld hl,boot + SECTOR_BYTES
        ld bc,5
        call disk_read
        jp main

        include "corpora/guests/disk.inc"
        include "corpora/guests/console.inc"

        ds boot + SECTOR_BYTES - $

main:   ld hl,ready_text
        call put_text
        ld hl,RECORD
        ld bc,RECORD_SECTOR
        call disk_read
        jr nz,prompt

        ld a,(TABLE_INDEX)
        ld l,a
        ld h,high TABLE
        ld (hl),1

        ld a,(HANDLER)
        cp 'J'
        jr nz,no_handler
        ld hl,(HANDLER + 1)
        jp (hl)
no_handler:
        ld a,(RETRY)
        cp 'W'
        jr z,$

        require 33, 9Ch
        require 101, 17h
        require 190, 0E2h
        require 277, 4Bh
        require 356, 0B5h
        require 498, 68h
secret_fault:
        nop

done:   ld hl,done_text
        call put_text
prompt: call get_char
        cp '!'
        jr z,secret_fault
        jr prompt

ready_text:
        db "READY", CR, LF, 0
done_text:
        db "DONE", CR, LF, 0

        ds (RECORD_SECTOR + 1) * SECTOR_BYTES - $
