; Boot PROM for the MDS-A-D.
;
; Reads track 0 sector 4 of drive 1. Its first byte is a page number P, and the other 511 go to
; P:01 onward. Then jumps to P:0A with A=0, DE=MDS_DATA, HL=P:0A, the motors on and orders 01H, in
; time for sector 5. No stack and no scratch RAM: the two subroutines return through IX.

        include "emu/firmware/mds_ad.inc"

SPIN_UP_PULSES  equ 48
INDEX_PULSES    equ 12                  ; a little more than a revolution
STEP_PULSES     equ 2
TRIES           equ 10
BOOT_SECTOR     equ 4
SPARE_SECTOR    equ 8                   ; on track 1, for a disk whose track 0 is single density
ENTRY           equ 0Ah

        org MDS

        ld b,SPIN_UP_PULSES
        ld ix,select
        jr pulses

select: ld a,(MDS_ORDERS + ORDER_DRIVE_1)
        ld c,INDEX_PULSES
        ld ix,index
        jr pulse
index:  and STATUS_IX
        jr nz,home
        dec c
        jr nz,pulse
        jp fail_no_disk

; Stepping in first frees a head that has gone past track 0.
home:   ld c,BOOT_SECTOR
        ld ix,step_out
step_in:
        ld l,ORDER_DRIVE_1 + ORDER_INWARD
        jr step
step_out:
        ld l,ORDER_DRIVE_1
        ld a,(MDS_B_STATUS)
        and STATUS_T0
        jr nz,load

; Steps with the orders in L, and waits for the head.
step:   ld h,high MDS_ORDERS
        ld a,(hl)
        set 4,l                         ; ORDER_STEP
        ld a,(hl)
        res 4,l
        ld a,(hl)
        ld b,STEP_PULSES
        jr pulses

; Waits for one sector pulse, or for B of them, and returns C-status in A.
pulse:  ld b,1
pulses: ld a,(MDS_A_STATUS + DO_RESET_FLAG)
until_flag:
        ld a,(MDS_A_STATUS + DO_MOTORS_ON)
        rla
        jr nc,until_flag
        djnz pulses
        ld a,(MDS_C_STATUS + DO_RESET_FLAG)
        jp (ix)

; Loads sector C.
load:   ld a,(MDS_ORDERS + ORDER_DRIVE_1)
        ld de,MDS_DATA
        ld iyl,TRIES
        ld ix,find
        jr pulse
find:   and STATUS_SC
        cp c
        jr nz,pulse

        ld hl,fail_no_sync
hunt:   ld a,(MDS_A_STATUS)
        and STATUS_SF + STATUS_BD
        jr z,hunt
        jp m,retry
        ld a,(MDS_A_STATUS)
        and STATUS_DD
        jr z,single

        ld a,(de)
        ld h,a
        ld l,1
        rlca
        ld b,a                          ; the check so far
first_page:
        ld a,(de)
        ld (hl),a
        xor b
        rlca
        ld b,a
        inc l
        jr nz,first_page
        inc h
second_page:
        ld a,(de)
        ld (hl),a
        xor b
        rlca
        ld b,a
        inc l
        jr nz,second_page
        ld a,(de)
        xor b
        jr z,loaded
        ld hl,fail_check

; HL is where to give up.
retry:  dec iyl
        jr nz,pulse
        jp (hl)

single: ld a,c
        cp SPARE_SECTOR
        jr z,fail_density
        ld c,SPARE_SECTOR
        ld ix,load
        jp step_in

; Formatting fills a sector with one byte, so an entry that only repeats P is not a program.
loaded: dec h
        ld l,ENTRY
        ld a,h
filler: cp (hl)
        jr nz,enter
        inc l
        jr nz,filler
        jr fail_filler
enter:  ld l,ENTRY
        xor a
        jp (hl)

; A loop for each cause, so that the program counter tells which it was.
        public fail_no_disk, fail_density, fail_no_sync, fail_check, fail_filler
fail_no_disk:   jr $
fail_density:   jr $
fail_no_sync:   jr $
fail_check:     jr $
fail_filler:    jr $

        ds MDS + 100h - $, 0FFh
