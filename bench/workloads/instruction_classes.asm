; An endless loop for each class of instruction. Each changes a register or memory on every turn,
; so none can be skipped.

data            equ     4000h
MOTHERBOARD     equ     6

                public  arithmetic, loads, indexed, bits, branches, stack, blocks, ports

                org     0000h

arithmetic:     add     a,b
                adc     a,7
                daa
                sub     c
                xor     d
                and     0F7h
                or      e
                cp      l
                inc     b
                dec     c
                add     hl,bc
                sbc     hl,de
                inc     de
                jp      arithmetic

loads:          ld      hl,data
                ld      b,(hl)
                inc     b
                ld      (hl),b
                ld      c,b
                ld      a,(data+1)
                ld      (data+2),a
                ld      de,(data+4)
                ex      de,hl
                ld      (data+6),hl
                inc     iy
                jp      loads

indexed:        ld      ix,data
                ld      a,(ix+1)
                add     a,(ix+2)
                ld      (ix+3),a
                inc     (ix+4)
                ld      (ix+5),9
                set     2,(ix+6)
                add     iy,sp
                jp      indexed

bits:           rlc     b
                rr      c
                sla     d
                srl     e
                bit     3,h
                set     1,l
                res     2,a
                rlca
                inc     ix
                jp      bits

branches:       inc     hl
                ld      a,l
                and     3
                jr      z,$+2
                jp      nc,$+3
                ld      b,3
                djnz    $
                jr      branches

stack:          ld      sp,data
                push    bc
                push    de
                call    leaf
                ex      (sp),hl
                pop     de
                pop     bc
                inc     bc
                jp      stack
leaf:           ret

blocks:         ld      hl,data
                ld      de,data+100h
                ld      bc,100h
                ldir
                ld      bc,100h
                ld      a,1
                cpir
                jp      blocks

ports:          in      a,(MOTHERBOARD)
                inc     hl
                out     (0FFh),a
                jp      ports
