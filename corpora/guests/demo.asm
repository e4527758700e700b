; The start of the demo disk: a DOS directory in sectors 0-3, then a program that boots from
; sector 4. Each byte loads at the address that is its offset on the disk.

        include "emu/firmware/mds_ad.inc"

DIRECTORY_SECTORS equ 4
ENTRY_BYTES     equ 16
NAME_BYTES      equ 8
TYPE_DOUBLE     equ 80h
TYPE_DATA       equ 3
SCRATCH_TRACK   equ 2
SCRATCH_SECTOR  equ 0
LINE_LENGTH     equ 32

BUFFER          equ 2000h               ; room for the directory
LINE            equ 2800h
STACK           equ 2900h

; What follows a name in the directory.
file    macro first, sectors, kind
        dw first, sectors
        db TYPE_DOUBLE + kind, "   "
        endm

        org 0

        db "DEMO    "
        file DIRECTORY_SECTORS, (about - boot) / SECTOR_BYTES, 0
        db "ABOUT   "
        file about / SECTOR_BYTES, 1, TYPE_DATA
        db "SCRATCH "
        file SCRATCH_TRACK * SECTORS_A_TRACK + SCRATCH_SECTOR, 1, TYPE_DATA
        ds 800h - $, ' '

; The PROM loads this sector to the page that its first byte names, and enters it at 0AH.
boot:   db high boot
        ds 9
        ld sp,STACK
        call console_init
        ld hl,boot + SECTOR_BYTES
        ld bc,DIRECTORY_SECTORS + 1
load:   call disk_read
        jr nz,load_failed
        inc c
        ld a,c
        cp about / SECTOR_BYTES
        jr nz,load
        jp main
load_failed:
        ld hl,load_failed_text
        call put_text
        jr $
load_failed_text:
        db "CANNOT READ DEMO", CR, LF, 0

        include "corpora/guests/disk.inc"
        include "corpora/guests/console.inc"

        if $ > boot + SECTOR_BYTES
        .error The loader must fit in the boot sector
        endif

main:   ld hl,banner_text
        call put_text
help:   ld hl,help_text
say:    call put_text
prompt: ld hl,prompt_text
        call put_text
        ld hl,LINE
        ld c,LINE_LENGTH
        call get_line
        ld a,b
        or a
        jr z,prompt
        cp 2
        jr nz,help
        ld de,(LINE)
        ld hl,'L' + 256 * 'I'
        sbc hl,de
        jr z,list
        ld hl,'W' + 256 * 'R'
        or a
        sbc hl,de
        jr z,write
        jr help

list:   ld hl,BUFFER
        ld bc,0
list_read:
        call disk_read
        jp nz,disk_error
        inc c
        ld a,c
        cp DIRECTORY_SECTORS
        jr nz,list_read
        ld hl,heading_text
        call put_text
        ld ix,BUFFER
        ld b,DIRECTORY_SECTORS * SECTOR_BYTES / ENTRY_BYTES
list_entry:
        push bc
        ld a,(ix + 0)
        cp ' '
        call nz,put_entry
        ld de,ENTRY_BYTES
        add ix,de
        pop bc
        djnz list_entry
        jr prompt

; Each write has a pattern of its own, so that what was there before cannot pass.
write:  ld hl,pattern
        inc (hl)
        ld a,(hl)
        ld hl,BUFFER
        ld b,0                          ; 256 pairs
write_fill:
        ld (hl),a
        inc hl
        ld (hl),b
        inc hl
        djnz write_fill
        ld hl,BUFFER
        ld bc,SCRATCH_TRACK * 256 + SCRATCH_SECTOR
        call disk_write
        call z,disk_read                ; into the 512 bytes that follow
        jr nz,disk_error
        ld hl,BUFFER
        ld de,BUFFER + SECTOR_BYTES
        ld bc,SECTOR_BYTES
write_compare:
        ld a,(de)
        inc de
        cpi
        jr nz,write_differs
        jp pe,write_compare
        ld hl,verified_text
        jp say
write_differs:
        ld hl,differs_text
        jp say

disk_error:
        ld hl,no_sync_text
        cp DISK_NO_SYNC
        jp z,say
        ld hl,bad_check_text
        cp DISK_BAD_CHECK
        jp z,say
        ld hl,density_text
        cp DISK_DENSITY
        jp z,say
        ld hl,protected_text
        jp say

; Prints the directory entry at IX.
put_entry:
        push ix
        pop hl
        ld b,NAME_BYTES
put_name:
        ld a,(hl)
        call put_char
        inc hl
        djnz put_name
        ld l,(ix + NAME_BYTES)
        ld h,(ix + NAME_BYTES + 1)
        call put_decimal
        ld l,(ix + NAME_BYTES + 2)
        ld h,(ix + NAME_BYTES + 3)
        call put_decimal
        ld a,(ix + NAME_BYTES + 4)
        and TYPE_DOUBLE - 1
        ld l,a
        ld h,0
        call put_decimal
        jp put_newline

pattern:        db 0

banner_text:    db "HZLAB DEMO DISK FOR THE NORTH STAR HORIZON", CR, LF, 0
help_text:      db "LI LISTS THE DIRECTORY. WR WRITES A SECTOR AND VERIFIES IT.", CR, LF, 0
prompt_text:    db "demo> ", 0
heading_text:   db "NAME       AT SIZE TYPE", CR, LF, 0
verified_text:  db "WROTE TRACK ", '0' + SCRATCH_TRACK, " SECTOR ", '0' + SCRATCH_SECTOR
                db " AND READ IT BACK: VERIFIED", CR, LF, 0
differs_text:   db "DISK ERROR: THE SECTOR READ BACK DIFFERS", CR, LF, 0
no_sync_text:   db "DISK ERROR: NO SYNC", CR, LF, 0
bad_check_text: db "DISK ERROR: BAD CHECK", CR, LF, 0
density_text:   db "DISK ERROR: WRONG DENSITY", CR, LF, 0
protected_text: db "DISK ERROR: WRITE PROTECTED", CR, LF, 0

        ds (SECTOR_BYTES - $ mod SECTOR_BYTES) mod SECTOR_BYTES

about:  db "The hzlab demo disk, assembled from corpora/guests/demo.asm.", CR, LF
