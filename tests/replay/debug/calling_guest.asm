; Calls of every shape, for ever, under the clock's interrupts.

        public main, outer, inner, after_outer, copy, after_copy, after_inline, after_jumper
        public jumper, counter, target, sleep, handler, report

MOTHERBOARD     equ 6
        org 38h
handler:
        push af
        ld a,50h                        ; reset the clock's flag
        out (MOTHERBOARD),a
        pop af
        ei
        ret

        org 100h
        ld sp,1000h
        im 1
        ld a,0C0h                       ; arm the clock's interrupt
        out (MOTHERBOARD),a
        ei
main:   call outer
after_outer:
        ld hl,main
        ld de,target
        ld bc,8
copy:   ldir
after_copy:
        call inline
        db 1, 2, 3
after_inline:
        call jumper
after_jumper:
        ld a,(counter)
report: out (80h),a
        and 3
        jr nz,main
sleep:  halt
        jr main

outer:  ld hl,after_copy + 3            ; it only looks like a return address
        push hl
        call inner
        pop hl
        ret

inner:  ld ix,counter
        inc (ix + 0)
        ret

inline: ex (sp),hl
        inc hl
        inc hl
        inc hl
        ex (sp),hl
        ret

jumper: pop hl
        jp (hl)

counter: db 0
target: ds 8
