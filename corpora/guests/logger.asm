; A data logger with a planted bug, which docs/debugging.md hunts down. Do not mend it.
;
; It labels the disk in drive 1. Then it takes five readings a second, draws each as a line of
; stars, and keeps the latest four pages of them on one track. After each page it checks the label.

        include "emu/firmware/mds_ad.inc"

LOG_TRACK       equ 5
LOG_PAGES       equ 4                   ; a power of two
READING_PULSES  equ 10
LONGEST_LINE    equ 32                  ; a power of two

        org 100h

start:  ld sp,stack
        call console_init
        ld hl,label
        ld bc,0
        call disk_write
        jp nz,failed
        ld hl,logging_text
        call put_text
main:   ld e,READING_PULSES
        call wait
        call measure
        call draw
        call append
        jr main

; Waits for E sector pulses, and keeps the motors running.
wait:   ld a,(MDS_A_STATUS + DO_MOTORS_ON)
        jp disk_pulses

; Returns a reading from 1 to LONGEST_LINE in B. The sensor is a shift register.
measure:
        ld a,(sensor)
        add a,a
        jr nc,measure_keep
        xor 1Dh
measure_keep:
        ld (sensor),a
        and LONGEST_LINE - 1
        inc a
        ld b,a
        ret

; Makes `line` a text of B stars, and returns its length in DE.
draw:   ld hl,line
        ld d,0
        ld e,b
draw_star:
        ld (hl),'*'
        inc hl
        djnz draw_star
        ld (hl),LF
        inc hl
        ld (hl),0
        inc de
        ret

; Adds `line`, of length DE, to the page. If there is no room, the page is saved first.
append: ld hl,(page_next)
        add hl,de
        ld de,page + SECTOR_BYTES + 1
        or a
        sbc hl,de
        call nc,save_page
        ld hl,line
        ld de,(page_next)
copy_text:
        ld a,(hl)
        ld (de),a
        or a
        ld (page_next),de
        ret z
        inc hl
        inc de
        jr copy_text

save_page:
        ld hl,page_sector
        ld a,(hl)
        inc (hl)
        and LOG_PAGES - 1
        ld c,a
        ld a,(page_track)
        ld b,a
        ld hl,page
        ld (page_next),hl
        call disk_write
        jr nz,failed
        ld a,'.'
        call put_char

check_label:
        ld hl,sector
        ld bc,0
        call disk_read
        jr nz,failed
        ld a,(label)
        ld hl,sector
        cp (hl)
        ret z
        ld hl,destroyed_text
        jr stop
failed: ld hl,failed_text
stop:   call put_text
        jr $

        include "corpora/guests/disk.inc"
        include "corpora/guests/console.inc"

logging_text:   db "LOGGING", 0
failed_text:    db CR, LF, "DISK ERROR", CR, LF, 0
destroyed_text: db CR, LF, "THE DISK LABEL IS GONE", CR, LF, 0

label:          db "LOG DISK"
                ds SECTOR_BYTES - 8, ' '
sensor:         db 1
line:           ds LONGEST_LINE + 2
page_next:      dw page
page:           ds SECTOR_BYTES
page_track:     db LOG_TRACK
page_sector:    db 0
sector:         ds SECTOR_BYTES
stack_bottom:   ds 64
stack:
