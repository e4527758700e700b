; A resident kernel that gives each tick of the real-time clock to the next memory bank. It needs
; 1K at RESIDENT that is never switched out, the clock on VI1, and bank N on bit N of port C0H.
;
; The task is loaded into bank 1 and copied to the others. Each starts with its bank's number in A,
; and must leave I and the alternate registers alone.

BOARD_CONTROL   equ 6
CLOCK_FLAG      equ 04h
RESET_CLOCK     equ 50h
ARM_CLOCK       equ 0C0h
BANK_PORT       equ 0C0h
BANK_OFF        equ 01h
VI1_VECTOR      equ RESIDENT + 1CFh     ; the processor board answers with RST 1
buffer          equ RESIDENT + 200h
kernel_stack    equ RESIDENT + 400h

        public start, parameters

        org RESIDENT
start:  jr begin

parameters:
banks:          db 1
first_page:     db 0                    ; of the task
page_count:     db 0
task_entry:     dw 0
task_stack:     dw 0

current:        db 1
current_bit:    db 1 shl 1
stacks:         ds 2 * 8                ; by bank

begin:  di
        ld sp,kernel_stack
copy_page:
        ld a,(first_page)
        ld h,a
        ld l,0
        ld de,buffer
        ld bc,100h
        ldir
copy_to_bank:
        call next_bank
        ld hl,buffer
        ld a,(first_page)
        ld d,a
        ld e,0
        ld bc,100h
        ldir
        ld a,(current)
        dec a
        jr nz,copy_to_bank
        ld hl,first_page
        inc (hl)
        ld hl,page_count
        dec (hl)
        jr nz,copy_page

; Each task's stack looks as if a tick had caught it at its entry.
make_frame:
        call stack_slot
        ld sp,(task_stack)
        ld de,(task_entry)
        push de
        rept 6
        push af
        endm
        ex de,hl
        ld hl,0
        add hl,sp
        ex de,hl
        ld (hl),e
        inc hl
        ld (hl),d
        ld sp,kernel_stack
        call next_bank
        ld a,(current)
        dec a
        jr nz,make_frame

        ld a,high VI1_VECTOR
        ld i,a
        im 2
        ld a,RESET_CLOCK
        out (BOARD_CONTROL),a
await_tick:
        in a,(BOARD_CONTROL)
        and CLOCK_FLAG
        jr z,await_tick
        ld a,ARM_CLOCK
        out (BOARD_CONTROL),a
        jr resume

tick:   push af
        push bc
        push de
        push hl
        push ix
        push iy
        ld hl,0
        add hl,sp
        ex de,hl
        ld sp,kernel_stack
        call stack_slot
        ld (hl),e
        inc hl
        ld (hl),d
        call next_bank
resume: ld a,RESET_CLOCK
        out (BOARD_CONTROL),a
        call stack_slot
        ld e,(hl)
        inc hl
        ld d,(hl)
        ex de,hl
        ld sp,hl
        pop iy
        pop ix
        pop hl
        pop de
        pop bc
        pop af
        ei
        reti

; Gives the current bank in A, and in HL where its stack pointer is kept. Changes BC.
stack_slot:
        ld a,(current)
        ld c,a
        ld b,0
        ld hl,stacks
        add hl,bc
        add hl,bc
        ret

; One bank goes off before the next comes on. With only one, nothing is switched. Changes A, BC, HL.
next_bank:
        ld a,(banks)
        cp 1
        ret z
        ld hl,(current)                 ; and its bit, in H
        ld b,h
        cp l
        jr nz,next_bank_up
        ld hl,0100h
next_bank_up:
        inc l
        sla h
        ld (current),hl
        ld a,b
        or BANK_OFF
        out (BANK_PORT),a
        ld a,h
        out (BANK_PORT),a
        ret

        org VI1_VECTOR
        dw tick
